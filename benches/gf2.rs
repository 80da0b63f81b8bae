//! The GF(2) kernels, on one thread except in `rank-threaded`. `XORCAST_SIMD` chooses the back end.

use criterion::{
    AxisScale, BatchSize, BenchmarkId, Criterion, PlotConfiguration, SamplingMode, Throughput,
    criterion_group, criterion_main,
};
use xorcast::{Backend, BitMatrix, Seed, with_threads};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Times `operation` on fresh random square matrices, so that the branch predictor cannot learn one.
/// Throughput is in matrix entries.
fn square<R>(criterion: &mut Criterion, name: &str, sizes: &[usize], operation: impl Fn(BitMatrix) -> R) {
    let mut rng = Seed::new(0).stream(name);
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).sample_size(20);
    group.plot_config(PlotConfiguration::default().summary_scale(AxisScale::Logarithmic));
    for &size in sizes {
        group.throughput(Throughput::Elements((size * size) as u64));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            bencher.iter_batched(
                || BitMatrix::random(size, size, &mut rng),
                &operation,
                BatchSize::PerIteration,
            );
        });
    }
    group.finish();
}

fn kernels(criterion: &mut Criterion) {
    eprintln!("back end: {}", Backend::active().expect("XORCAST_SIMD names a usable back end"));
    let rank = |matrix: BitMatrix| {
        let size = matrix.rows();
        let rank = matrix.into_rank();
        assert!(rank <= size && rank + 10 > size, "a random matrix has nearly full rank");
    };
    let sizes = [512, 1024, 4096, 16384];
    square(criterion, "rank", &sizes, rank);
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    with_threads(cores, || square(criterion, "rank-threaded", &sizes, rank));
    square(criterion, "echelon_form", &[512, 4096], |matrix| matrix.echelon_form());
    square(criterion, "kernel", &[512, 4096], |matrix| matrix.kernel());
    square(criterion, "product", &[512, 4096], |matrix| matrix.product(&matrix));
    square(criterion, "transpose", &[512, 4096], |matrix| matrix.transpose());
}

criterion_group!(benches, kernels);
criterion_main!(benches);
