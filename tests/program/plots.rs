//! `plot`.

use crate::Folder;

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    assert!(!svg.contains("NaN") && !document.descendants().any(|node| node.has_tag_name("script")));
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .map(|node| node.text().unwrap_or("").trim().into())
        .collect()
}

#[test]
fn the_swept_parameter_is_the_x_axis() {
    let folder = Folder::new();
    for (index, (sweep, label)) in [
        ("-M 0:4", "Cache size M (files)"),
        ("-K 2,4,8", "Number of users K"),
        ("-F 4,16,256", "File size F (packets)"),
        ("--demands zipf:0:0.5:1", "Zipf exponent A"),
        ("-M 4", "Cache size M (files)"),
    ]
    .into_iter()
    .enumerate()
    {
        folder.run(&format!("run -F 20 {sweep} --trials 5 --out {index}.csv"));
        for quantity in ["load", "gap", "time"] {
            folder.run(&format!("plot {index}.csv --y {quantity} --out p.svg"));
            let texts = texts(&folder.read("p.svg"));
            assert!(
                [label, "mhcd", "ahglc"].iter().all(|&wanted| texts.iter().any(|text| text == wanted)),
                "{texts:?}"
            );
        }
    }
}

#[test]
fn a_spreadsheets_copy_gives_the_same_plot_and_text_stays_text() {
    let folder = Folder::new();
    let clean = "scheme,memory,load\n<script>&x,0.5,2.5\n<script>&x,1,1.25\n";
    let copy =
        format!("\u{feff}Loads\r\n{}", clean.replace(',', ";").replace('.', ",").replace('\n', "\r\n"));
    folder.write("clean.csv", clean);
    folder.write("copy.csv", copy.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let svg = folder.run("plot clean.csv");
    assert_eq!(folder.run("plot copy.csv"), svg);
    assert!(texts(&svg).contains(&"<script>&x".into()));
    for (more, cause) in
        [("Total,1.5,3.75\n", "line 4"), ("<script>&x,1,1.5\n", "merge"), ("mhcd,1", "cut short")]
    {
        folder.write("more.csv", format!("{clean}{more}"));
        assert!(folder.expect(2, "plot more.csv").stderr.contains(cause));
    }
    folder.expect(2, "plot copy.csv --out clean.csv");
    assert_eq!(folder.read("clean.csv"), clean);
}

#[test]
fn revisions_make_separate_curves_only_where_a_point_has_two() {
    let folder = Folder::new();
    let run = "run -N 64 -K 64,65 -F 4 -M 17 --schemes hglc --trials 2 --out";
    folder.run(&format!("{run} new.csv"));
    assert!(!folder.run("plot new.csv").contains("revision"));
    folder.write("both.csv", include_str!("../data/revision-1.csv"));
    folder.run(&format!("{run} both.csv"));
    assert!(folder.run("plot both.csv --x users").contains("revision 2"));
}
