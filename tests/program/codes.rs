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
