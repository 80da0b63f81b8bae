//! `generate`, `deliver` and `verify`.

use crate::Folder;

#[test]
fn a_generated_instance_is_delivered_and_verified() {
    let folder = Folder::new();
    folder.write("i.json", folder.run("generate -N 3 -K 5 -F 20 -M 1 --seed 4"));
    let mut code = folder.json("deliver i.json --scheme mhcd");
    assert_eq!(code["load"], folder.json("run -N 3 -K 5 -F 20 -M 1 --seed 4 --trials 1")[0]["load"]);
    folder.write("c.json", code.to_string());
    assert!(folder.run("verify i.json c.json").starts_with("valid"));
    assert!(
        folder.json("deliver i.json --scheme shrink --from c.json")["length"].as_u64()
            < code["length"].as_u64()
    );
    let bound = folder.json("deliver i.json --scheme bound");
    assert!(bound["length"] == code["bound"] && bound.get("transmissions").is_none());
    assert!(
        folder.json("deliver i.json --scheme mhcd --engine paper")["operations"]["sets"].as_u64() > Some(0)
    );

    code["transmissions"].as_array_mut().unwrap().remove(0);
    folder.write("c.json", code.to_string());
    for line in ["verify i.json c.json", "deliver i.json --from c.json"] {
        let message = folder.expect(1, line).stderr;
        assert!(message.contains("user ") && message.contains("cannot decode packet"));
    }
}

#[test]
fn an_index_coding_problem_is_answered_in_its_own_notation() {
    let folder = Folder::new();
    let text = folder.run("deliver (1|2),(2|1),(3|-)");
    assert!(
        text.contains("length 2") && text.contains("proven optimal") && text.contains("x1 + x2"),
        "{text}"
    );
    folder.write("c.json", r#"{"transmissions": [[[0, 0], [1, 0]]]}"#);
    assert!(
        folder
            .expect(1, "verify (1|2),(2|1),(3|-) c.json")
            .stderr
            .contains("receiver 3 cannot decode message 3")
    );
}

#[test]
fn an_array_is_compared_with_its_own_code() {
    let folder = Folder::new();
    folder.write("a.txt", "* 1 2\n1 * 3\n2 3 *\n");
    assert!(folder.run("verify a.txt").contains("length 3"));
    let code = folder.json("deliver a.txt --demands 0,0,0");
    assert!(code["length"] == 2 && code["array_length"] == 3);
    assert!(folder.run("deliver a.txt --demands 0,0,0").contains("shorter than its own code"));
}

/// Each of five users holds the messages of its two neighbours. With one packet, the bound is 2 and the best code has 3.
const PENTAGON: &str = "(1|2,5),(2|1,3),(3|2,4),(4|3,5),(5|1,4)";

#[test]
fn the_shortest_binary_linear_code_is_not_called_optimal() {
    let folder = Folder::new();
    let claims = |line: &str| {
        let code = folder.json(line);
        ["optimal", "shortest_binary_linear"].map(|key| code[key].as_bool().unwrap())
    };
    assert_eq!(claims(&format!("deliver {PENTAGON} --effort 2")), [false, true]);
    assert_eq!(claims(&format!("deliver {PENTAGON}")), [false, false]);
    assert_eq!(claims("deliver (1|2),(2|1)"), [true, true]);
    let text = folder.run(&format!("deliver {PENTAGON} --effort 2"));
    assert!(text.contains("shortest binary linear code") && !text.contains("optimal"), "{text}");
}

#[test]
fn the_cover_bound_says_everywhere_that_it_is_for_colourings() {
    let folder = Folder::new();
    let bound = folder.json(&format!("deliver {PENTAGON} --scheme cover-bound"));
    assert!(bound["length"] == 3 && bound["bound"] == 2 && bound["cover_bound_is_exact"] == true, "{bound}");
    for line in [
        &format!("deliver {PENTAGON} --scheme cover-bound"),
        "run -F 20 -M 1,2 --trials 3 --schemes cover-bound --out bound.csv",
        "run -F 20 -M 1,2 --trials 3 --schemes cover,dsatur --against cover-bound --out ratio.csv",
    ] {
        assert!(folder.expect(0, line).stderr.contains("holds only for colourings"), "{line}");
    }
    for line in ["plot bound.csv --out figure.svg", "plot ratio.csv --y ratio --out figure.svg"] {
        folder.run(line);
        assert!(folder.read("figure.svg").contains("cover-bound (colourings only)"), "{line}");
    }
}

#[test]
fn cover_stops_once_it_has_reached_the_bound() {
    let folder = Folder::new();
    let rows = folder.json("run -N 2 -K 4 -F 2000 -M 1 --schemes cover:3,bound --trials 1 --phases");
    assert_eq!(rows[0]["total"], rows[1]["total"]);
    assert!(rows[0]["phases"]["colouring"].is_number() && rows[0]["phases"]["prices"].is_null(), "{rows}");
}
