//! `-N 4K` and `-M 25%`.

use crate::{Folder, column};

#[test]
fn a_proportion_gives_the_same_row_as_its_number() {
    let folder = Folder::new();
    let rest = "-K 6 -F 8 --schemes mhcd --trials 5";
    assert_eq!(
        folder.loads(&format!("run -N 2K -M 25% {rest}")),
        folder.loads(&format!("run -N 12 -M 3 {rest}"))
    );
    assert_eq!(folder.run("generate -N k -K 3 -M '100/3 %'"), folder.run("generate -N 3 -K 3 -M 1"));
    let rows = folder.json("run -N 2,K -K 8 -M 0%:12.5%:25%,1.5 --schemes uncoded --trials 1");
    assert_eq!(column(&rows, "files"), [2, 2, 2, 2, 8, 8, 8, 8]);
    assert_eq!(column(&rows, "memory"), [0.0, 0.25, 0.5, 1.5, 0.0, 1.0, 2.0, 1.5]);
}

#[test]
fn an_unclear_proportion_is_refused() {
    let folder = Folder::new();
    for (flags, cause) in [
        ("-M 1:50%", "must end in %"),
        ("-M 150%", "more than the whole library"),
        ("-M %", "not a number"),
        ("-N 0.5K", "not a multiple of K"),
        ("-N 0K", "from 1 to"),
        ("-N 1e18K", "from 1 to"),
    ] {
        let said = folder.expect(2, &format!("run {flags}")).stderr;
        assert!(said.contains(cause), "{flags}: {said}");
    }
    assert!(folder.expect(0, "run -M 0%:100%:25% --trials 1").stderr.contains("did you mean `0%:25%:100%`"));
}

#[test]
fn a_plot_keeps_each_proportion_as_one_curve() {
    let folder = Folder::new();
    for (number, (sizes, axis, texts)) in [
        ("-N K -M 25% -K 4,8,16", "users K", &["N=K, F=4, M=25% of N"][..]),
        ("-N K,2K -M 1 -K 4,8,16", "users K", &["uncoded (N=K)", "uncoded (N=2K)"]),
        ("-N K -M 25%,50% -K 4,8,16", "users K", &["uncoded (M=25% of N)", "uncoded (M=50% of N)"]),
        ("-N K -M 25%,50%,100% -K 4,8,16,32", "users K", &["(M=25% of N)", "(M=50% of N)", "(M=100% of N)"]),
        ("-N 4,8,16 -M 25% -K 3", "files N", &["K=3, F=4, M=25% of N"]),
        ("-N 4,8 -M 1 -K 2,4,8", "users K", &["uncoded (N=4)", "uncoded (N=8)"]),
    ]
    .into_iter()
    .enumerate()
    {
        folder.run(&format!("run {sizes} -F 4 --schemes uncoded --trials 1 --out {number}.csv"));
        let figure = folder.run(&format!("plot {number}.csv"));
        assert!(figure.contains(axis) && texts.iter().all(|text| figure.contains(text)), "{sizes}: {figure}");
        assert_eq!(figure.matches("uncoded").count(), texts.len(), "{sizes}");
    }
}
