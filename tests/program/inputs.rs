//! Ordinary files from other programs, each with its right value.

use crate::Folder;

const UNCODED: &str = "run -M 0 -F 1 --schemes uncoded --trials 4000";

fn folder_of_inputs() -> Folder {
    let folder = Folder::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/inputs")).unwrap() {
        let entry = entry.unwrap();
        folder.write(entry.file_name().to_str().unwrap(), std::fs::read(entry.path()).unwrap());
    }
    folder
}

#[test]
fn tables_and_traces_give_the_rows_of_their_weights() {
    let folder = folder_of_inputs();
    for (demands, weights, load) in [
        ("table:table-spaces.txt", "900 400 150 100", 2.878),
        ("table:table-uniq-c.txt --column 1", "900 400 150 100", 2.878),
        ("table:table-count-first.csv", "900 60 30 10", 1.684),
        ("table:table-pandas-series.csv", "70 20 7 3", 2.489),
        ("table:table-one-row.csv", "70 20 7 3", 2.489),
        ("table:table-tied-rank.csv", "900 60 60 10", 1.838),
        ("table:table-no-header.csv --column 2", "900 60 30 10", 1.684),
        ("trace:trace-ids.txt", "6 1 1", 2.313),
        ("trace:trace-with-times.csv", "3 1", 1.900),
        ("trace:trace-with-times.csv --column obj_id", "3 1", 1.900),
    ] {
        folder.write("plain.csv", weights.replace(' ', "\n"));
        let line = format!("{UNCODED} --demands {demands}");
        assert_eq!(
            folder.loads(&line),
            folder.loads(&format!("{UNCODED} --demands table:plain.csv")),
            "{demands}"
        );
        assert!((folder.json(&line)[0]["load"].as_f64().unwrap() - load).abs() < 0.05, "{demands}");
    }
    for (file, cause) in [
        ("table-uniq-c.txt", "--column 1"),
        ("table-no-header.csv", "--column 2"),
        ("trace-with-times.csv", "trace:"),
    ] {
        assert!(folder.expect(2, &format!("{UNCODED} --demands table:{file}")).stderr.contains(cause));
    }
}

#[test]
fn a_file_is_read_once_and_the_note_comes_before_any_error() {
    let folder = folder_of_inputs();
    let mut command = folder.command("run --schemes mhcd,ahglc --trials 2 --demands trace:-");
    let outcome =
        crate::Outcome::from(command.stdin(std::fs::File::open(folder.path("trace-ids.txt")).unwrap()));
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
    assert_eq!(outcome.stderr.matches("8 requests for 3 files; the largest weights are 6, 1, 1").count(), 1);
    let message = folder.expect(2, "generate -N 3 --demands table:trace-ids.txt").stderr;
    assert!(message.contains("the weights of 8 files") && message.contains("-N/--files is 3"), "{message}");
    folder.write("p.toml", "demands = 'table:table-no-header.csv'\ncolumn = 2\ntrials = 2");
    assert!(folder.expect(0, "run p.toml").stderr.contains("read column 2"));
}

#[test]
fn instances_give_their_right_lengths() {
    let folder = folder_of_inputs();
    let arrays = ["bmatrix.tex", "labels.csv", "nan-star.csv", "one-line.txt", "python.txt", "zero-star.csv"];
    let cycles =
        ["adjacency.txt", "cell-array.txt", "fitting.csv", "edges.txt", "no-bar.txt --notation edges"];
    let cases =
        (arrays.map(|name| (format!("array-{name}"), 3, 1.0, "3 users, 3 files, 3 rows")).into_iter())
            .chain(cycles.map(|name| (format!("problem-{name}"), 2, 2.0, "3 users, 3 messages, 3 rows")))
            .chain([
                ("problem-label.txt".into(), 2, 2.0, "2 users"),
                ("array-no-stars.txt".into(), 6, 3.0, "2 rows"),
            ]);
    for (file, length, load, said) in cases {
        let code = folder.json(&format!("deliver {file}"));
        assert!(code["length"] == length && code["load"] == load, "{file}: {code}");
        folder.write("c.json", code.to_string());
        assert!(folder.expect(0, &format!("verify {file} c.json")).stderr.contains(said), "{file}");
    }
    assert!(folder.expect(2, "deliver problem-no-bar.txt").stderr.contains("--notation edges"));
    assert!(folder.run("deliver problem-edges.txt").contains("x0 is message 0"));
}

#[test]
fn tables_and_traces_that_invite_a_wrong_guess_give_their_right_weights() {
    let folder = folder_of_inputs();
    for (demands, weights) in [
        ("table:table-comma-with-semicolon-cells.csv", "900 60 30"),
        ("table:table-pageviews-comma-titles.txt --column 3", "9 5 37"),
        ("table:table-hash-label.csv --skip 0", "500 300 200"),
        ("table:table-last-row-like-a-total.csv", "10 20 30"),
        ("trace:trace-comma-with-semicolon-cells.csv --column 2", "2 1"),
        ("trace:trace-comma-with-semicolon-cells.csv --column 2 --delimiter ,", "2 1"),
        ("trace:trace-double-colon-with-spaces.dat --column 2", "2 1"),
        ("trace:trace-quoted-line-break.csv", "2 1"),
        ("trace:trace-r-round-id.txt", "2 1 1"),
    ] {
        folder.write("plain.csv", weights.replace(' ', "\n"));
        let rows = |demands| folder.loads(&format!("run --schemes uncoded --trials 2 --demands {demands}"));
        assert_eq!(rows(demands), rows("table:plain.csv"), "{demands}");
    }
    for (file, cause) in
        [("table-abbreviated-counts.csv", "line 1: `1.2M`"), ("table-hash-label.csv", "--skip 0")]
    {
        assert!(
            folder.expect(2, &format!("{UNCODED} --demands table:{file}")).stderr.contains(cause),
            "{file}"
        );
    }
}

#[test]
fn graphs_and_arrays_that_invite_a_wrong_guess_give_their_right_lengths() {
    let folder = folder_of_inputs();
    for (file, length) in [
        ("graph-dimacs-pair.col", 1),
        ("graph-matrix-market.mtx", 1),
        ("graph-five-cycle.g6", 3),
        ("graph-lower-triangle.txt --undirected", 1),
        ("graph-size-line-first.txt --skip 1", 2),
        ("problem-semicolons.txt", 1),
        ("array-latex-line.tex", 3),
        ("array-set-labels.tex", 3),
    ] {
        let code = folder.json(&format!("deliver {file}"));
        assert_eq!(code["length"], length, "{file}");
        folder.write("c.json", code.to_string());
        assert!(!folder.expect(0, &format!("verify {file} c.json")).stderr.contains("warning"), "{file}");
    }
    for (status, line, said) in [
        (0, "deliver graph-lower-triangle.txt", "give --undirected"),
        (0, "deliver graph-size-line-first.txt", "give --skip 1"),
        (2, "deliver instance-matlab-collapsed.json", "`jsonencode` flattens"),
        (2, "verify '[* 1; 1 *]' code-matlab-collapsed.json", "`jsonencode` flattens"),
    ] {
        assert!(folder.expect(status, line).stderr.contains(said), "{line}");
    }
}

#[test]
fn no_part_of_a_file_is_dropped_in_silence() {
    let folder = folder_of_inputs();
    for (file, length) in [
        ("graph-snap-undirected.txt --undirected", 3),
        ("graph-snap-ids-with-gaps.txt", 2),
        ("graph-pandas-header.csv --skip 1", 2),
        ("graph-dimacs-doubled-count.col", 2),
        ("array-r-row-names.txt", 3),
        ("array-matlab-cells.txt", 3),
    ] {
        assert_eq!(folder.json(&format!("deliver {file}"))["length"], length, "{file}");
    }
    for (demands, weights) in [
        ("trace:trace-with-counts.csv --column key,op_count", "30|2|1"),
        ("table:table-matlab-scale-factor.txt --skip 3", "1.2|0.6|0.3|0.15"),
        ("table:table-r-assignment.txt", "0.5|0.3|0.2"),
        ("table:table-numeric-keys.json", "900|60|30"),
    ] {
        let rows =
            |demands: &str| folder.loads(&format!("run --schemes uncoded --trials 2 --demands {demands}"));
        assert_eq!(rows(demands), rows(&format!("weights:{weights}")), "{demands}");
    }
    folder.write("more.csv", "scheme,memory,load,K\nTheirs,1,2,8,Fig. 3\nTheirs,2,1,8\nTheirs,3,,8\n");
    for (status, line, said) in [
        (2, "deliver graph-snap-undirected.txt", "--undirected"),
        (0, "deliver graph-pandas-header.csv", "warning: graph-pandas-header.csv: line 1"),
        (0, "deliver graph-dimacs-doubled-count.col", "each of the 2 edges twice"),
        (2, "deliver instance-cache-as-mask.json", "lists packet 0 twice, so it may be a mask"),
        (2, "deliver graph-weighted-edges.txt", "As a list of edges"),
        (2, "deliver graph-metis-ring.graph", "METIS"),
        (2, "generate --demands trace:trace-with-counts.csv", "--column 1,3"),
        (2, "generate --demands table:table-matlab-scale-factor.txt", "--skip 3"),
        (2, "plot overlay-extra-cells.csv", "line 2: the row has 5 cells under 3 headings"),
        (0, "plot more.csv", "`Fig. 3` is left out"),
        (0, "plot more.csv", "1 row left out, because there is no load"),
        (0, "plot more.csv", "leaves out `k`"),
    ] {
        let message = folder.expect(status, line).stderr;
        assert!(message.contains(said), "{line}: {message}");
    }
}

#[test]
fn results_from_r_and_fractions_are_drawn_as_plain_ones_are() {
    let folder = folder_of_inputs();
    folder.run("run -M 1,2 --schemes mhcd --trials 20 --out own.csv");
    assert_eq!(folder.loads("merge results-saved-by-r.csv"), folder.loads("merge own.csv"));
    assert_eq!(folder.run("plot results-saved-by-r.csv"), folder.run("plot own.csv"));
    let [a, b, c] = [2.0, 5.0, 4.0].map(|thirds: f64| thirds / 3.0);
    folder.write("decimals.csv", format!("scheme,memory,load\nTheirs,{a},{b}\nTheirs,{c},{a}\n"));
    assert_eq!(folder.run("plot overlay-fractions.csv"), folder.run("plot decimals.csv"));
}

#[test]
fn delimiter_and_skip_work_in_profiles_and_warn_when_they_have_no_effect() {
    let folder = Folder::new();
    folder.write("table.txt", "7 8\nA, 1\t900\nB, 2\t60\n");
    folder.write("array.txt", "7 8\n*\t1\n1\t*\n");
    let keys = "demands = 'table:table.txt'\nplacement = 'array:array.txt'\ntrials = 2";
    folder.write("p.toml", format!("{keys}\ndelimiter = \"\\t\"\nskip = 1"));
    let said = folder.expect(0, "run p.toml").stderr;
    assert!(
        said.contains("900, 60") && said.contains("2 columns, 2 rows") && !said.contains("warning"),
        "{said}"
    );
    folder.write("array.txt", "7 8\n*\t1\n1\tx\n");
    assert!(folder.expect(2, "run p.toml").stderr.contains("array.txt: line 3: `x`"));

    let said = folder.expect(0, "generate --delimiter , --skip 1").stderr;
    assert!(said.contains("--delimiter has no effect") && said.contains("--skip has no effect"), "{said}");
}

#[cfg(target_os = "linux")]
#[test]
fn the_command_for_a_failed_trial_reads_the_files_in_the_same_way() {
    let folder = Folder::new();
    folder.write("table.txt", "7 8\nA;900\nB;60\n");
    folder.write("array.txt", "7 8\n*;1\n1;*\n");
    for files in ["--demands table:table.txt", "--placement array:array.txt"] {
        let flags = format!("{files} --delimiter ';' --skip 1");
        let message = folder.expect(1, &format!("run {flags} --program broken=false --trials 1")).stderr;
        let command = message.lines().find_map(|line| line.trim().strip_prefix("xorcast ")).unwrap();
        assert!(command.contains("--delimiter ';' --skip 1"), "{command}");
        assert_eq!(folder.run(command), folder.run(&format!("generate {flags} --line")));
    }
}
