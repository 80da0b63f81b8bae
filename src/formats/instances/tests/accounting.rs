//! Whatever could change an instance is used, or is named in a warning or a refusal.

use super::*;

const CYCLE: &str = "(1|2),(2|3),(3|1)";
const TRIANGLE: &str = "(1|2,3),(2|1,3),(3|1,2)";
const ARRAY: &str = "[* 1 2; 1 * 3; 2 3 *]";

fn warnings(text: &str, flags: &str) -> String {
    Wording::Flags.apply(&read_with(text, flags).unwrap().warnings.concat())
}

#[test]
fn a_graph_that_is_called_undirected_needs_its_reverse_edges() {
    for text in [
        "# Undirected graph\n1 2\n2 3\n3 1\n",
        "An UNDIRECTED ring\n1 2\n2 3\n3 1\n",
        "1 2\n2 3\n3 1\n# directed: false\n",
        "from,to,kind\n1,2,undirected\n2,3,undirected\n3,1,undirected\n",
        "EdgeView([(1, 2), (1, 3), (2, 3)])",
        "A = [0 1 1; 0 0 1; 0 0 0]; % undirected",
        "%%MatrixMarket matrix coordinate pattern general\n% kind: undirected graph\n3 3 3\n1 2\n2 3\n3 1\n",
    ] {
        check(&[(text, "", "calls the graph undirected"), (text, "--undirected true", TRIANGLE)]);
    }
    check(&[
        ("# Undirected\n0 1 1\n1 0 1\n1 1 0\n", "", TRIANGLE),
        ("# Directed\n1 2\n2 3\n3 1\n", "", CYCLE),
    ]);
    check(&[
        ("# undirected: false\n1 2\n2 3\n3 1\n", "", CYCLE),
        ("source,target,directed\n1,2,False\n2,3,False\n3,1,False\n", "", TRIANGLE),
        ("0 1 {'weight': 1}\n1 0 {'weight': 0}\n", "", "an edge of weight 0"),
        ("0 1 {'weight': 1}\n1 0 {'weight': 0.5}\n", "", "(1|2),(2|1)"),
    ]);
    assert!(warnings("% sym unweighted\n1 2\n2 3\n3 1\n", "").contains("give --undirected"));
}

#[test]
fn a_gap_in_the_numbers_of_the_users_is_settled_or_named() {
    let edges = "10 2000\n2000 30\n30 10\n";
    check(&[
        (&format!("# Nodes: 3 Edges: 3\n{edges}"), "", CYCLE),
        (edges, "--notation named-edges", CYCLE),
        ("# Nodes: 4\n1 2\n2 4\n4 1\n", "", "(1|2),(2|4),(3|-),(4|1)"),
        ("# Nodes: 3\n3 1\n2 3\n1 2\n", "", CYCLE),
        ("# nodes=4\n1 2\n2 3\n3 1\n", "", "declares 4 nodes, and the edges give 3"),
    ]);
    assert!(warnings("10 20\n20 30\n30 10\n", "").contains("--notation named-edges"));
    assert!(warnings("# Edges: 5\n1 2\n2 3\n3 1\n", "").contains("declares 5 edges, and 3 are listed"));
}

#[test]
fn a_first_edge_that_may_be_the_header_of_pandas_is_named() {
    let text = "0,1\n1,2\n2,3\n3,1\n";
    assert!(warnings(text, "").contains("the header that pandas writes (give --skip 1)"));
    check(&[(text, "--skip 1", CYCLE)]);
    assert_eq!(warnings(text, "--skip 0") + &warnings("0,1\n1,2\n2,0\n", ""), "");
}

#[test]
fn what_r_and_matlab_print_around_an_array_is_not_part_of_it() {
    check(&[
        ("\"V1\",\"V2\",\"V3\"\n\"1\",NA,1,2\n\"2\",1,NA,3\n\"3\",2,3,NA\n", "", ARRAY),
        ("ann bob cy\n1 * 1 2\n2 1 * 3\n3 2 3 *\n", "", ARRAY),
        ("V1 V2 V3\n1 0 1 0\n2 0 0 1\n3 1 0 0\n", "", CYCLE),
        ("\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 2 3\n\"3\" 3 1\n", "", CYCLE),
        ("My array\n0 1 2\n1 0 3\n2 3 0\n", "", ARRAY),
        ("{'*'} {[1]} {[2]}\n{[1]} {'*'} {[3]}\n{[2]} {[3]} {'*'}\n", "", ARRAY),
        ("P =\n Columns 1 through 2\n0 1\n1 0\n Column 3\n1\n1\n", "", "cuts each row into pieces"),
        ("\\begin{pmatrix} 0 & 1 \\\\ 0 & 0 \\end{pmatrix}^T", "", "has an exponent"),
    ]);
    assert!(warnings("np.transpose([[0, 1], [1, 0]])", "").contains("`np.transpose` is not applied"));
    assert_eq!(warnings("np.array([[0, 1], [1, 0]], dtype=int)", ""), "");
}

#[test]
fn a_refusal_names_the_notations_and_gives_no_wrong_advice() {
    let weighted = failure(problem("1 2 2\n2 3 4\n3 1 3\n"));
    assert!(
        ["--notation array", "--notation edges", "`source`"].iter().all(|it| weighted.contains(it)),
        "{weighted}"
    );
    for text in ["5 5\n2 5\n1 3\n2 4\n3 5\n4 1\n", "% a path\n3 2\n2\n1 3\n2\n"] {
        let message = failure(problem(text));
        assert!(
            message.contains("METIS") && message.contains("--notation edges") && !message.contains("--skip")
        );
    }
}

#[test]
fn the_dialects_of_the_graph_formats_are_read() {
    let path = "(1|2),(2|1,3),(3|2)";
    check(&[
        ("p edge 3 4\ne 1 2\ne 2 3\n", "", path),
        ("p edge 3 8\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "", "declares 8 edges"),
        ("%%MatrixMarket matrix coordinate unsigned-integer symmetric\n3 3 2\n2 1 1\n3 2 1\n", "", path),
    ]);
}
