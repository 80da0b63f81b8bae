//! Graph formats, the direction of edges, and the hints about graphs.

use super::*;

const TRIANGLE: &str = "(1|2,3),(2|1,3),(3|1,2)";
/// A graph that differs from its reverse, with a user that no edge touches.
const ONE_WAY: &str = "(1|2,3),(2|3),(3|1),(4|-)";
const PATH: &str = "(1|2),(2|1,3),(3|2),(4|-)";

#[test]
fn dimacs_is_read_by_its_own_rules() {
    check(&[
        ("c a path (x|y)\nc\np edge 4 2\ne 1 2\nc more\ne 3 2\n", "", PATH),
        ("p col 4 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "", PATH),
        ("p edge 4 2\nn 1 7\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "", PATH),
        ("p  edge\t4 3\ne 1 2\ne 2 2\ne 2 3 5\n", "--notation edges", PATH),
        ("p tw 4 2\n1 2\n2 3\n", "", PATH),
        ("p sp 4 4\na 1 2 7\na 1 3 1\na 2 3 0\na 3 1 2\n", "", ONE_WAY),
        ("p sp 4 2\na 1 2 1\na 2 3 1\n", "--undirected true", PATH),
        ("P for 2 users\n* 1\n1 *\n", "", "[* 1; 1 *]"),
        ("p edge 2 0\n", "", "(1|-),(2|-)"),
        ("p edge 3 3\ne 1 2\ne 2 3\n", "", "line 1: it declares 3 edges, and the file lists 2"),
        ("c\np edge 3 1\ne 1 2\ne 2 3\n", "", "line 2: it declares 1 edge"),
        ("p edge 2 1\ne 0 1\n", "", "line 2: `0` is no vertex"),
        ("p edge 2 1\ne 1\n", "", "line 2: an edge needs two"),
        ("p edge 2 1\np edge 2 1\n", "", "line 2: `p` starts no edge"),
        ("p edge 20000 0\n", "", "limit of 16384"),
        ("p cnf 2 1\n1 -2 0\n", "", "Boolean formula"),
        ("e 1 2\ne 2 3\n", "", "`p edge 5 7`"),
        ("p edge 2 1\ne 1 2\n", "--notation array", "is a DIMACS graph"),
    ]);
}

#[test]
fn matrix_market_is_read_by_its_own_rules() {
    for (rest, expected) in [
        ("coordinate pattern general\n% a comment\n\n4 4 4\n1 2\n1 3\n2 3\n3 1\n", ONE_WAY),
        ("coordinate real general\n4 4 6\n1 2 .5\n1 3 -2e0\n2 3 1\n3 1 1D0\n2 1 0.0\n4 4 9\n", ONE_WAY),
        ("COORDINATE INTEGER SYMMETRIC\n4 4 4\n1 1 1\n2 1 1\n3 2 4\n3 1 0\n", PATH),
        ("coordinate complex hermitian\n4 4 2\n2 1 0 1\n3 2 1 0\n", PATH),
        ("array integer general\n4 4\n0\n0\n1\n0\n1\n0\n0\n0\n1\n1\n0\n0\n0\n0\n0\n0\n", ONE_WAY),
        ("array real symmetric\n4 4\n0\n1\n0\n0\n0\n1\n0\n0\n0\n0\n", PATH),
        ("array real skew-symmetric\n4 4\n1\n0\n0\n-1\n0\n0\n", PATH),
        ("coordinate pattern general\n2 3 1\n1 2\n", "line 2: an adjacency matrix is square"),
        ("coordinate pattern general\n3 3 2\n1 2\n", "should be 2, and the file lists 1"),
        ("array real general\n2 2\n0\n1\n1\n", "should be 4"),
        ("coordinate pattern general\n3 3 1\n1 4\n", "line 3: `4` is no vertex"),
        ("coordinate real general\n3 3 1\n1 2\n", "an entry has 3 numbers"),
        ("coordinate real general\n3 3 1\n1 2 nan\n", "`nan` is not a finite number"),
        ("coordinate pattern lower\n3 3 0\n", "unknown symmetry"),
        ("coordinate pattern general\n", "size is missing"),
    ] {
        check(&[(&format!("%%MatrixMarket matrix {rest}"), "", expected)]);
    }
}

#[test]
fn graph6_and_digraph6_are_read_by_their_own_rules() {
    check(&[
        ("Bw", "", TRIANGLE),
        (">>graph6<<Bw\n", "", TRIANGLE),
        (">>graph6<<\nCg\n", "", PATH),
        ("&CWg?\n", "", ONE_WAY),
        (">>digraph6<<&CWg?", "", ONE_WAY),
        ("Bw\nCg\nDhc\n", "", "it holds 3 graphs"),
        ("Bw\nCg\n", "--skip 1", PATH),
        (":Fa@x^\n", "", "sparse6"),
        (">>sparse6<<:Fa@x^\n", "", "sparse6"),
        (">>graph6<<Dh\n", "", "5 vertices need 2 characters"),
        (">>graph6<<Bx\n", "", "must be zero"),
        (">>graph6<<~~~~~~~~\n", "", "vertices need"),
    ]);
    // The sizes 28 and 60 are written as `[` and `{`, and those above 62 take four characters.
    for (size, users) in [("[", 28), ("{", 60), ("~??~", 63), ("~?@E", 70)] {
        let text = format!("{size}_{}", "?".repeat((users * (users - 1) / 2usize).div_ceil(6) - 1));
        let demands: Vec<_> = (0..users).collect();
        assert_eq!(instance(&text), Instance::new(users, 1, &demands, [(0, 1), (1, 0)]).unwrap());
    }
}

#[test]
fn other_graph_formats_are_refused_by_name() {
    check(&[
        ("<?xml version=\"1.0\"?>\n<graphml xmlns=\"x\"><graph/></graphml>", "", "GraphML"),
        ("<?xml version=\"1.0\"?><gexf></gexf>", "", "GEXF"),
        ("% from Pajek\n*Vertices 2\n*Edges\n1 2\n", "", "Pajek"),
        ("graph [\n  node [\n    id 0\n  ]\n]\n", "", "GML"),
        ("digraph G{ a -> b }", "", "DOT"),
        ("graph {\n a -- b\n}", "", "DOT"),
        (r#"{"directed": false, "nodes": [{"id": 0}], "links": []}"#, "", "node-link JSON"),
    ]);
}

#[test]
fn headings_give_the_direction_of_edges() {
    let cycle = "(1|2,3),(2|3),(3|1)";
    check(&[
        ("target,source\n2,1\n3,1\n3,2\n1,3\n", "", cycle),
        ("targets,sources\n2,1\n3,1\n3,2\n1,3\n", "", cycle),
        ("# target source\n# made today\n2 1\n3 1\n3 2\n1 3\n", "", cycle),
        ("To From\nb a\nc a\nc b\na c\n", "", cycle),
        ("My graph\n\nid;dst;weight;src\n7;2;0,5;1\n8;3;2;1\n9;3;1;2\n6;1;1;3\n", "", cycle),
        (",target_id,source_id\n0,2,1\n1,3,1\n2,3,2\n3,1,3\n", "", cycle),
        ("   target  source\n0  2  1\n1  3  1\n2  3  2\n3  1  3\n", "", cycle),
        ("# ToNodeId\tFromNodeId\n1\t0\n2\t0\n2\t1\n0\t2\n", "", cycle),
        ("Source,Target,Type\n1,2,Directed\n1,3,Undirected\n2,3,Directed\n", "", cycle),
        ("Edges from one to another\n1 2\n1 3\n2 3\n3 1\n", "", cycle),
        ("u v w\n0 1 1\n0 0 1\n1 0 0\n", "", cycle),
        ("source,target\n1,2\n3,4\n", "", "(1|2),(2|-),(3|4),(4|-)"),
        ("source,target,weight\n1,2,1\n2,1,0\n", "", "line 3: an edge of weight 0"),
        ("source,target\n1,2\n2,1,3\n", "", "line 3: the row has 3 cells"),
        ("source,target\ninf,2\n2,1\n", "", "line 2: `2` is a number, and `inf` is a name"),
        ("source,target\n1,2\n2,\n", "", "line 3: an empty cell"),
        (
            "u v\nu w\nv w\nw u\n",
            "--notation edges",
            "line 1: this may be an edge (give --skip 0), or a header",
        ),
        ("u v\nu w\nv w\nw u\n", "--notation edges --skip 0", cycle),
    ]);
}

#[test]
fn a_graph_with_no_cycle_gets_a_hint_and_undirected_mirrors_it() {
    for text in [
        "1 2\n1 3\n2 3\n",
        "2 1\n3 1\n3 2\n",
        "2 1\n2 3\n1 3\n",
        "0 1 1\n0 0 1\n0 0 0\n",
        "[0 0 0; 1 0 0; 1 1 0]",
        "{[2,3],[3],[]}",
        "{0: [], 1: [0], 2: [0, 1]}",
        "0 1 2\n1 2\n2\n",
        "&BX?",
    ] {
        let hints = problem(text).unwrap().warnings;
        assert!(
            hints.len() == 1 && Wording::Flags.apply(&hints[0]).contains("--undirected"),
            "{text}: {hints:?}"
        );
        let mirrored = read_with(text, "--undirected true").unwrap();
        assert_eq!((mirrored.instance, mirrored.warnings), (instance(TRIANGLE), vec![]), "{text}");
    }
    for text in ["1 2\n2 3\n3 1\n", "(1|2),(2|-)", "0 0\n0 0\n", "Bw"] {
        assert_eq!(problem(text).unwrap().warnings, [""; 0], "{text}");
    }
    check(&[("(1,2),(2,3),(3,1)", "--undirected true", TRIANGLE)]);
}

#[test]
fn a_line_of_sizes_gets_a_hint_and_skip_leaves_it_out() {
    let cycle = "(1|2),(2|1,3),(3|2)";
    let edges = "1 2\n2 1\n2 3\n3 2\n";
    let texts = ["3 4\n", "3\n", "3 3 4\n"].map(|sizes| format!("{sizes}{edges}"));
    for text in
        texts.iter().map(String::as_str).chain(["3\n0 1 0\n1 0 1\n0 1 0\n", "3,4\n0,1\n1,0\n1,2\n2,1\n"])
    {
        let said = problem(text).map_or_else(
            |error| Wording::Flags.of_error(&error),
            |problem| Wording::Flags.apply(&problem.warnings.concat()),
        );
        assert!(
            said.contains("line 1 may count the vertices") && said.contains("--skip 1"),
            "{text}: {said}"
        );
        check(&[(text, "--skip 1", cycle)]);
    }
    assert!(!read_with(&texts[0], "--skip 0").unwrap().warnings.concat().contains("skip"));
    check(&[("3 4\n1 2\n2 2\n3 1\n", "--skip 1", "line 3: user `2` would hold")]);
}

#[test]
fn a_flag_with_no_effect_gets_a_warning() {
    for (text, flags) in [
        (TRIANGLE, "--undirected true"),
        ("* 1\n1 *\n", "--undirected true"),
        ("Bw", "--undirected true"),
        ("Bw", "--delimiter ,"),
        ("[* 1; 1 *]", "--delimiter ,"),
    ] {
        let expected = format!("{} has no effect", flags.split(' ').next().unwrap());
        let said = Wording::Flags.apply(&read_with(text, flags).unwrap().warnings.concat());
        assert!(said.contains(&expected), "{text} {flags}");
    }
    assert_eq!(read_with("*/1\n1/*\n", "--delimiter /").unwrap().warnings, [""; 0]);
}

#[test]
fn the_number_before_a_colon_owns_its_list() {
    check(&[
        ("1: 2 3\n2: 3\n3: 1\n4:\n", "", ONE_WAY),
        ("1: 2 3\n2: 1 3\n3: 1 2\n", "", TRIANGLE),
        ("# a path\n0: 1\n2: 1\n\n1: 0, 2\n3:\n", "", PATH),
        ("My graph\n1: 2 3\n2: 1 3\n3: 1 2\n", "", TRIANGLE),
        ("1: 0 1 1\n2: 1 0 1\n3: 1 1 0\n", "", TRIANGLE),
        ("1: 2\n2: 2\n", "", "line 2: user `2` would hold"),
        ("u1 2 3\nu2 3\nu3 1\n", "--notation adjacency", "not with a label"),
    ]);
}
