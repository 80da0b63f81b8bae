//! Whatever could change the weights is used, or is named in a warning or a refusal.

use super::*;

#[test]
fn a_column_of_counts_in_a_trace_is_used_or_named() {
    let trace = "key,op,op_count\nk1,GET,1\nk1,GET,1\nk2,GET,30\nk3,GET,1\n";
    check(
        Kind::Trace,
        &[
            (trace, "", "--column 1,3"),
            (trace, "--column 1,3", "30 2 1"),
            (trace, "--column 'Key, op_count'", "30 2 1"),
            (trace, "--column key", "2 1 1"),
            (trace, "--column 1,2", "line 2: `GET` is not a number"),
            ("url;n\n/a;3\n/b;1\n/a;2\n", "", "may count requests"),
            ("id,count\na,NA\nb,30\n", "", "may count requests"),
            ("key,op_count\na,1\na,1\n", "", "2"),
            ("obj_id,retry_count\n7,0\n7,1\n", "", "2"),
            ("3 a\n1 b\n2 a\n", "--column 2,1", "5 1"),
            ("time,\"a,b\"\n1,x\n2,x\n", "--column a,b", "2"),
            ("time id\n1 10 a\n2 20 a\n3 30 b\n", "", "2 1"),
        ],
    );
}

#[test]
fn what_r_matlab_and_json_write_around_the_weights_is_not_taken_for_them() {
    let scaled = "p =\n\n   1.0e+05 *\n\n    1.2    0.6    0.3\n";
    check(
        Kind::Table,
        &[
            (scaled, "", "line 3: this is the scale factor"),
            (scaled, "--skip 3", "1.2 0.6 0.3"),
            ("1.0e-03 *\n0.5\n0.2\n", "", "scale factor"),
            ("7 a\n5 b\n1 2 3 4\n", "", "line 3: the row has more cells"),
            ("p <- c(0.5, 0.3,\n  0.2)\n", "", "0.5 0.3 0.2"),
            ("p <- c(5,3,2)/10", "--column 2", "a calculation"),
            ("p = [1 2 3].^-0.8;", "", "a calculation"),
            (" [1] 0.3 0.2\n [3] 0.4 0.1\n", "", "cuts a vector into pieces"),
            ("{\"101\": 900, \"205\": 60}", "", "900 60"),
            ("Counter({7: 900, 3: 60})", "", "900 60"),
            ("{7: 900, 7: 60}", "", "labels repeat"),
            ("1/2\n1/4\n0.25\n", "", "0.5 0.25 0.25"),
            ("[1/2 1/4 1/4]", "", "0.5 0.25 0.25"),
            ("title,share\nA,3/4\nB,1/0\n", "", "`1/0` is not a finite number"),
            ("2024/01,900\n2024/02,60\n", "", "900 60"),
        ],
    );
}

#[test]
fn a_doubt_that_leaves_the_reading_likely_is_a_warning_with_its_flag() {
    for (kind, text, flags, expected) in [
        (Kind::Trace, "key,qty\na,3\nb,1\na,1\n", "", "--column 1,2"),
        (Kind::Trace, "key,op_count\na,3\nb,1\n", "--column key", "--column 1,2"),
        (Kind::Trace, "0\n7\n7\n9\n", "", "the header that pandas writes (give --skip 1)"),
        (Kind::Trace, "0\n7\n7\n9\n", "--skip 0", ""),
        (Kind::Trace, "time,id,size\n1,7,500\n2,7,500\n", "", ""),
        (Kind::Trace, "userId,movieId,rating,timestamp\n1,7,4.0,1\n", "", ""),
        (Kind::Table, "0\n7\n3\n9\n", "", "the header that pandas writes (give --skip 1)"),
        (Kind::Table, "title,views\nA,9\nB,6\nA,3\n", "", "trace:FILE with --column 1,2"),
        (Kind::Table, "title,views\nA,1,5\nB,2,5\n", "--column 2", "more cells"),
        (Kind::Table, "p := f 0.5, 0.3, 0.2 end", "--delimiter ,", "just column 2 is read"),
        (Kind::Table, "np.exp([3, 2, 1])", "", "`np.exp` is not applied"),
        (Kind::Table, "title,views\nA,9\nB,6\n", "", ""),
    ] {
        let warnings = Wording::Flags.apply(&read_with(kind, text, flags).unwrap().account.warnings.concat());
        assert!(
            warnings.contains(expected) && warnings.is_empty() == expected.is_empty(),
            "{text}: {warnings}"
        );
    }
}
