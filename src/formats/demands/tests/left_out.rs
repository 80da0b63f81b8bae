//! Titles, headers, comments and totals, and the rows that look like them.

use super::*;

#[test]
fn a_damaged_first_weight_is_named_and_never_taken_for_a_title() {
    for weight in ["1.2M", "3K", "1.2 million", "$900", "~900", ">1000", "2000+", "10-20", "900 views", "n/a"]
    {
        for text in [
            format!("A,{weight}\nB,30\nC,20\n"),
            format!("A\t{weight}\nB\t4K\nC\t30\nD\t20\n"),
            format!("video;{weight}\nB;30\nC;20\n"),
            format!("title,views\nA,{weight}\nB,30\n"),
            format!("My data\n\nA,{weight}\nB,30\nC,20\n"),
            format!("{weight}\n30\n20\n"),
        ] {
            check(Kind::Table, &[(&text, "", &format!("`{weight}`"))]);
        }
    }
    check(
        Kind::Table,
        &[
            ("The Matrix 1.2M\nUp 30\nHeat 20\n", "", "`1.2M`"),
            ("1.2M a\n30 b\n20 c\n", "", "`1.2M`"),
            ("A,1.2M\nB,3K\n", "", "`1.2M`"),
            ("A,1.2M\nB,3K\nC,30\nD,20\n", "--skip 1", "line 2: `3K`"),
            ("A,1.2M\nB,3K\nC,30\nD,20\n", "--skip 2", "30 20"),
            ("A,many\nB,few\nC,30\nD,20\n", "", "line 1: `many`"),
            ("film,2024-01\nA,30\nB,20\n", "", "30 20"),
            ("Exported 01/02/2024\nA 30\nB 20\n", "", "30 20"),
        ],
    );
}

#[test]
fn a_line_with_the_shape_of_a_row_needs_skip() {
    for (text, kept, left_out) in [
        ("# 1 Hit,500\nB,300\nC,200\n", "500 300 200", "300 200"),
        ("% off\t500\nB\t300\nC\t200\n", "500 300 200", "300 200"),
        ("# 1 Hit 500\nB 300\nC 200\n", "500 300 200", "300 200"),
        ("The Matrix 500\n\nB 300\nC 200\n", "500 300 200", "300 200"),
        ("video,2000\naudio,300\nimage,200\n", "2000 300 200", "300 200"),
        ("Requests in 2024\nB 300\nC 200\n", "2024 300 200", "300 200"),
        ("0\n0.75\n0.25\n", "0 0.75 0.25", "0.75 0.25"),
        ("All,500\nB,300\nC,200\n", "500 300 200", "300 200"),
    ] {
        check(Kind::Table, &[(text, "", "--skip"), (text, "--skip 0", kept), (text, "--skip 1", left_out)]);
    }
    check(
        Kind::Table,
        &[
            ("title,views\nA,500\n# 2 Hit,300\nC,200\n", "", "line 3: `# 2 Hit` may be a comment"),
            ("title,views\nA,500\n# 2 Hit,300\n# checked\nC,200\n", "--skip 0", "500 300 200"),
            (
                "A,500\ntitle,views\nB,300\nC,200\n",
                "",
                "line 1: this may be a file (give --skip 0), or a title (give --skip 1)",
            ),
            ("Year,2024\nFiles,2\n\ntitle,views\nB,300\nC,200\nD,100\n", "", "300 200 100"),
            ("Requests in 2024\nfile views\nB 300\nC 200\n", "", "300 200"),
            ("# counted in 2024\nB 300\nC 200\n", "", "300 200"),
            ("# 4,500\n1,300\n2,200\n", "", "300 200"),
        ],
    );
    for (text, flags, kept, left_out) in [
        ("video\naudio\naudio\nimage\n", "", "2 1 1", "2 1"),
        ("My log\n\n/a\n/a\n/b\n", "", "2 1 1", "2 1"),
        ("# 1 Hit,5\nB,6\nB,7\nC,8\n", "--column 1", "2 1 1", "2 1"),
        ("a\n7\na\n7\n", "", "2 2", "2 1"),
    ] {
        let [keep, leave_out] = [0, 1].map(|lines| format!("{flags} --skip {lines}"));
        check(Kind::Trace, &[(text, flags, "--skip"), (text, &keep, kept), (text, &leave_out, left_out)]);
    }
    check(
        Kind::Trace,
        &[
            ("Up\nThe Matrix\n# 1 Hit\nUp\n", "", "line 3: `# 1 Hit` may be a comment"),
            ("a.mp4\n# the second day\na.mp4\n", "", "2"),
            ("1;a\n\n2,b\n3,a\n4,a\n", "--column 2", "line 1: `1;a` may be a request"),
            ("My log\nurl\n/a\n/a\n", "", "--skip 1"),
        ],
    );
}

#[test]
fn skip_leaves_out_just_its_lines_and_keeps_the_numbers_of_the_others() {
    let table = "Report; \"2024\n7,8,9\ntitle,views\nA,900\nB,60\n";
    let trace = "Report; \"2024\n7,8,9\ntime,id\n1,7\n2,7\n3,9\n";
    check(
        Kind::Table,
        &[
            (table, "--skip 2", "900 60"),
            (table, "--skip 3", "900 60"),
            (table, "--skip 4", "60"),
            (table, "--skip 5", "nothing is left after --skip 5"),
            (table, "--skip 18446744073709551615", "nothing is left"),
            (table, "--skip -1", "--skip: `-1` is negative"),
            (&format!("{table}C,x\n"), "--skip 2", "line 6: `x`"),
            ("One\nTwo\nA,900\nB,60\n", "--skip 1", "line 2: this is neither the header nor a file"),
            ("Title\nsep=|\nA,1|900\nB,2|60\n", "--skip 1", "900 60"),
            ("See [1, 2]\n[900, 60]\n", "--skip 1", "900 60"),
        ],
    );
    check(
        Kind::Trace,
        &[
            (trace, "--skip 2", "2 1"),
            (trace, "--skip 4 --column 2", "1 1"),
            (trace, "--skip 3", "line 4: the ids may be"),
            (trace, "--skip 6", "nothing is left after --skip 6"),
            (&format!("{trace}4,\n"), "--skip 2", "line 7: the id is missing"),
            ("One\nTwo\ntime,id\n1,7\n2,7\n", "--skip 1", "line 2"),
            (&format!("{}7\n7\n", "warming up\n".repeat(50_000)), "--skip 50000", "2"),
        ],
    );
}

#[test]
fn a_total_is_known_by_a_whole_word() {
    let table = |name: &str| format!("title,views\nA,10\nB,20\n{name},30\n");
    for name in ["Summer Camp", "Consumer", "Allen", "Totally Spies", "Assumption", "football"] {
        check(Kind::Table, &[(&table(name), "", "10 20 30")]);
    }
    for name in ["Total", "Grand total:", "all sports", "Gesamtsumme", "Suma", "Alle", "Overall", "Итого", ""]
    {
        check(Kind::Table, &[(&table(name), "", "give --skip 0"), (&table(name), "--skip 0", "10 20 30")]);
    }
    check(Kind::Table, &[("title,views\nA,10\nB,20\nTotal Recall,31\n", "", "10 20 31")]);
}

#[test]
fn a_heading_is_known_by_a_whole_word() {
    check(
        Kind::Table,
        &[
            ("title,discount,hits\nA,5,900\nB,9,60\n", "", "900 60"),
            ("account,playcount\n17,900\n5,60\n", "", "900 60"),
        ],
    );
}

#[test]
fn a_request_with_a_known_word_is_not_taken_for_the_header() {
    check(
        Kind::Trace,
        &[
            ("ann,video\nann,music\nann,video\n", "--column 2", "2 1"),
            (&"ann,video\nbob,music\n".repeat(10), "--column 2", "line 1: `ann` may be a request"),
            ("GET index\nGET about\nGET index\n", "--column 2", "2 1"),
            ("user,item\nann,video\nann,music\nann,video\n", "", "2 1"),
            ("user,item\nu1,page\nu2,music\nu3,music\n", "", "2 1"),
            ("user,title\nann,Free Play\nbob,Up\ncy,Up\n", "", "2 1"),
            ("/video\n/a\n/a\n", "", "2 1"),
            ("ann,/download\nbob,/a\ncy,/a\n", "--column 2", "2 1"),
            ("ann,Big Hit\nbob,Up\ncy,Up\n", "--column 2", "line 1: `ann` may be a request"),
            ("ann,Big Hit\nbob,Up\ncy,Up\n", "--column 2 --skip 0", "2 1"),
            (
                "time,id,note\ninf,a,x\n2,b,y\n3,a,z\n",
                "--column 2",
                "line 2: `inf` may start a second header",
            ),
            ("time,id,note\ninf,a,x\n2,b,y\n3,a,z\n", "--skip 0", "2 1"),
        ],
    );
}

#[test]
fn the_header_of_a_trace_is_not_counted_as_a_request() {
    check(
        Kind::Trace,
        &[
            ("\"\",\"x\"\n\"1\",\"a\"\n\"2\",\"b\"\n\"3\",\"a\"\n", "", "2 1"),
            ("artist,track\nann,Up\nbob,Heat\ncy,Up\n", "", "2 1"),
            (&format!("Artist,Track\n{}", "Ann,Up\nBob,Heat\nCy,Up\n".repeat(4)), "", "8 4"),
            ("who,video\nu1,a\nu2,b\nu3,a\n", "", "2 1"),
            ("user,item\nann,a\nuser,item\nbob,b\ncy,a\n", "", "2 1"),
            ("2024 log\ntime,id\n1,a\n2,b\n3,a\n", "", "2 1"),
            ("Nutzer,Datei\nu1,/a\nu2,/b\nu3,/a\n", "--column 2", "--skip 1"),
            ("Nutzer,Datei\nu1,Up\nu2,Heat\nu3,Up\n", "--column 2", "--skip 1"),
            ("guest,Up\nu2,Heat\nu3,Up\n", "--column 2", "2 1"),
            (&format!("user,item\n{}", "ann,video\n".repeat(20_000)), "", "20000"),
            ("Nutzer,Datei\nu1,/a\nu2,/b\nu3,/a\n", "--column Datei", "2 1"),
        ],
    );
}

#[test]
fn a_comment_may_be_a_row_if_it_has_a_weight_below_the_header() {
    for (text, flags) in [
        ("# Hit,500,\nB,300,x\nC,200,y\n", ""),
        ("# Hit,500,1999\nB,300,x\nC,200,y\n", ""),
        ("# Hit 500 5\nB 300 5\nC 200 5\n", "--column 2"),
    ] {
        check(
            Kind::Table,
            &[(text, flags, "may be a comment"), (text, &format!("{flags} --skip 0"), "500 300 200")],
        );
    }
    check(
        Kind::Table,
        &[
            ("# Hit,1.2M\nB,300\nC,200\n", "", "may be a comment"),
            ("# N = 2\nB 300\nC 200\n", "", "300 200"),
            ("# Hit: 500\nB: 300\nC: 200\n", "", "may be a comment"),
            ("# alpha 0.8\nfile views\nB 300\nC 200\n", "", "300 200"),
            ("# alpha,0.8\ntitle,views\nB,300\nC,200\n", "", "300 200"),
        ],
    );
}

#[test]
fn a_title_or_a_total_is_not_taken_for_a_file() {
    check(
        Kind::Table,
        &[
            ("Source: a survey, 2024\nB,300\nC,200\n", "", "a heading with a year"),
            ("A, 2024\nB, 300\nC, 200\n", "", "2024 300 200"),
            ("A,0.333\nB,0.333\nC,0.333\nAll,1\n", "", "line 4: this is the total"),
            ("A,900\nB,400\nGrand Total,1350\n", "", "looks like a total"),
            ("A,900\nB,400\nTotal:,1350\n", "", "looks like a total"),
            ("A,900\nB,400\nSubtotal,1300\nC,5\n", "", "looks like a total"),
            ("Total views,1300\nA,900\nB,400\n", "", "line 1: this is the total"),
        ],
    );
}
