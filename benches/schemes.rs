//! The schemes, the bound and the verifier on one thread.
//!
//! Only the groups at one size state a throughput, in packets demanded. Criterion would otherwise draw its line charts
//! against the throughput, and not against K or F.

use criterion::measurement::WallTime;
use criterion::{
    AxisScale, BatchSize, BenchmarkGroup, BenchmarkId, Criterion, PlotConfiguration, SamplingMode,
    Throughput, criterion_group, criterion_main,
};
use heuristic_graph_coloring::{VecVecGraph, color_greedy_dsatur, color_rlf};
use std::time::Duration;
use xorcast::{BitMatrix, Demands, Engine, Point, Seed, code_length, deliver, lower_bound, scheme, verify};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Group<'a> = BenchmarkGroup<'a, WallTime>;

const PAPER_SCHEMES: [&str; 4] = ["hcd", "mhcd", "hglc", "ahglc"];
const RIVALS: [&str; 5] = ["hgcc", "grasp", "dsatur", "rlf", "ldg"];

fn group<'a>(criterion: &'a mut Criterion, name: &str) -> Group<'a> {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    group.plot_config(PlotConfiguration::default().summary_scale(AxisScale::Logarithmic));
    group
}

fn usual_point() -> Point {
    Point::new(4, 8, 400, 1.into())
}

/// Times whole trials, each drawing a fresh instance, after checking that the scheme's code decodes.
fn trials(group: &mut Group, id: BenchmarkId, name: &str, engine: Engine, point: &Point) {
    let scheme = scheme(name, engine).unwrap();
    let mut trial = 0;
    group.bench_function(id, |bencher| {
        if trial == 0 {
            let first = point.draw(0, 0).unwrap();
            assert_eq!(verify(&first, &deliver(&*scheme, &first, Seed::new(0)).unwrap()), Ok(None));
        }
        bencher.iter(|| {
            trial += 1;
            code_length(&*scheme, &point.draw(0, trial).unwrap(), Seed::new(trial)).unwrap()
        });
    });
}

fn every_scheme(criterion: &mut Criterion) {
    let mut group = group(criterion, "schemes");
    let size = usual_point().draw(0, 0).unwrap().size();
    group.throughput(Throughput::Elements((size.users * size.packets) as u64));
    for name in ["uncoded", "man", "yma", "jin", "pulldown", "hcd", "mhcd", "hglc", "ahglc"]
        .into_iter()
        .chain(RIVALS)
        .chain(["cover", "shrink"])
    {
        trials(&mut group, BenchmarkId::new(name, "fast"), name, Engine::Fast, &usual_point());
    }
    for name in PAPER_SCHEMES {
        trials(&mut group, BenchmarkId::new(name, "paper"), name, Engine::Paper, &usual_point());
    }
    let mut instances = (0..).map(|trial| usual_point().draw(0, trial).unwrap());
    group.bench_function("draw", |bencher| bencher.iter(|| instances.next()));
    group.bench_function("bound", |bencher| {
        bencher.iter_batched(
            || instances.next().unwrap(),
            |instance| lower_bound(&instance),
            BatchSize::SmallInput,
        );
    });
}

fn in_users(criterion: &mut Criterion) {
    let mut group = group(criterion, "users");
    let pairs = PAPER_SCHEMES.into_iter().flat_map(|name| [16, 64, 256, 1024].map(|users| (name, users)));
    for (name, users) in pairs {
        trials(
            &mut group,
            BenchmarkId::new(name, users),
            name,
            Engine::Fast,
            &Point::new(64, users, 256, 16.into()),
        );
    }
    for users in [16, 64] {
        trials(
            &mut group,
            BenchmarkId::new("cover", users),
            "cover",
            Engine::Fast,
            &Point::new(64, users, 256, 16.into()),
        );
    }
}

/// `shrink` needs other sizes than the group `users` has, and so a chart of its own.
fn shrink_in_users(criterion: &mut Criterion) {
    let mut group = group(criterion, "shrink-users");
    for users in [16, 32, 64] {
        let point = Point::new(4, users, 100, 1.into());
        trials(&mut group, BenchmarkId::new("shrink", users), "shrink", Engine::Fast, &point);
    }
}

/// Every scheme of the paper at 1,024 users, with files short enough for a dozen trials of each.
fn many_users(criterion: &mut Criterion) {
    let mut group = group(criterion, "many-users");
    for (files, packets, memory) in [(64, 32, 16), (1024, 16, 256)] {
        for name in PAPER_SCHEMES.into_iter().chain(["pulldown"]) {
            let point = Point::new(files, 1024, packets, memory.into());
            trials(&mut group, BenchmarkId::new(name, format!("N={files}")), name, Engine::Fast, &point);
        }
    }
}

/// The paper's schemes past 1,024 users, with N = K and as many vertices at each size.
fn most_users(criterion: &mut Criterion) {
    let mut group = group(criterion, "most-users");
    for (users, packets) in [(2048, 16), (4096, 8), (16_384, 2)] {
        for name in PAPER_SCHEMES {
            let point = Point::new(users, users, packets, (users as u32 / 2).into());
            trials(&mut group, BenchmarkId::new(name, users), name, Engine::Fast, &point);
        }
    }
}

/// A large library of which few files are demanded, where drawing them all would take longest.
fn many_files(criterion: &mut Criterion) {
    let mut group = group(criterion, "many-files");
    for files in [100, 10_000] {
        for name in ["mhcd", "ahglc"] {
            let point = Point::new(files, 20, 1000, (files as u32 / 10).into()).demands(Demands::Zipf(0.8));
            trials(&mut group, BenchmarkId::new(name, files), name, Engine::Fast, &point);
        }
    }
}

/// With F = 2^K and M = N/2, every subfile expects one packet.
fn full_lattice(criterion: &mut Criterion) {
    let mut group = group(criterion, "full-lattice");
    for users in [12, 16, 20] {
        for name in ["hcd", "mhcd"] {
            let point = Point::new(4, users, 1 << users, 2.into());
            trials(&mut group, BenchmarkId::new(name, users), name, Engine::Fast, &point);
        }
    }
}

fn in_packets(criterion: &mut Criterion) {
    let mut group = group(criterion, "packets");
    let (lattice, colouring) = ([1000, 10_000, 100_000, 1_000_000], [250, 1000, 4000, 16_000]);
    for (name, sizes) in [
        ("hcd", lattice),
        ("mhcd", lattice),
        ("hglc", colouring),
        ("ahglc", colouring),
        ("shrink", [110, 220, 440, 880]),
    ] {
        for packets in sizes {
            trials(
                &mut group,
                BenchmarkId::new(name, packets),
                name,
                Engine::Fast,
                &Point::new(4, 8, packets, 1.into()),
            );
        }
    }
}

/// The verifier, and the rank kernel, on the schemes' own codes: sparse, in between and dense.
fn on_real_codes(criterion: &mut Criterion) {
    let instance = usual_point().draw(0, 0).unwrap();
    let size = instance.size();
    let mut group = group(criterion, "codes");
    group.throughput(Throughput::Elements((size.users * size.packets) as u64));
    for name in ["mhcd", "ahglc", "shrink"] {
        let code = deliver(&*scheme(name, Engine::Fast).unwrap(), &instance, Seed::new(0)).unwrap();
        let mut matrix = BitMatrix::zeros(code.len(), size.files * size.packets);
        for (row, packets) in code.transmissions().enumerate() {
            packets.iter().for_each(|&packet| matrix.set(row, packet as usize, true));
        }
        group.bench_function(BenchmarkId::new("verify", name), |bencher| {
            bencher.iter(|| assert_eq!(verify(&instance, &code), Ok(None)));
        });
        group.bench_function(BenchmarkId::new("rank", name), |bencher| {
            bencher.iter_batched(|| matrix.clone(), BitMatrix::into_rank, BatchSize::PerIteration);
        });
    }
}

/// Ours start from the instance, while the crate is given its graph ready made.
fn beside_a_crate(criterion: &mut Criterion) {
    let instance = Point::new(4, 8, 220, 1.into()).draw(0, 0).unwrap();
    let wanted = |user| instance.wanted(user).map(move |packet| (user, packet));
    let vertices: Vec<_> = (0..instance.size().users).flat_map(wanted).collect();
    let mut clashes = VecVecGraph::new(vertices.len());
    for (index, &(user, packet)) in vertices.iter().enumerate() {
        for (earlier, &(other_user, other_packet)) in vertices[..index].iter().enumerate() {
            let is_mutual = instance.caches(user, other_packet) && instance.caches(other_user, packet);
            if packet != other_packet && !is_mutual {
                clashes.add_edge(earlier, index);
            }
        }
    }
    type Colouring = fn(&VecVecGraph) -> Vec<usize>;
    let theirs: [(_, Colouring); 2] =
        [("dsatur", |graph| color_greedy_dsatur(graph)), ("rlf", |graph| color_rlf(graph))];
    let mut group = group(criterion, "rivals");
    for (name, colour) in theirs {
        let scheme = scheme(name, Engine::Fast).unwrap();
        let ours = || deliver(&*scheme, &instance, Seed::new(0)).unwrap();
        group.bench_function(BenchmarkId::new(name, "xorcast"), |bencher| {
            assert_eq!(verify(&instance, &ours()), Ok(None));
            bencher.iter(ours);
        });
        group.bench_function(BenchmarkId::new(name, "heuristic-graph-coloring"), |bencher| {
            // Ties are broken in other ways, so the lengths are only close.
            let length = colour(&clashes).into_iter().max().unwrap() + 1;
            assert!(length.abs_diff(ours().len()) * 20 < length);
            bencher.iter(|| colour(&clashes));
        });
    }
}

criterion_group!(
    benches,
    every_scheme,
    in_users,
    shrink_in_users,
    many_users,
    most_users,
    many_files,
    full_lattice,
    in_packets,
    on_real_codes,
    beside_a_crate
);
criterion_main!(benches);
