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
    assert!(folder.run("plot both.csv --x users").contains("revision 6"));
}

/// The stroke and dashes of each line that is neither grid nor frame.
fn pens(svg: &str) -> std::collections::BTreeSet<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let pen = |node: roxmltree::Node| {
        let points = node.attribute("points")?.split(' ').count();
        Some(format!(
            "{} {} {} {points}",
            node.attribute("stroke")?,
            node.attribute("stroke-dasharray")?,
            node.attribute("fill")?
        ))
    };
    document.descendants().filter_map(pen).collect()
}

#[test]
fn a_scheme_keeps_its_style_in_any_company() {
    let folder = Folder::new();
    let plot = |schemes: &[&str]| {
        let rows: String = schemes.iter().map(|scheme| format!("{scheme},1,2\n{scheme},2,1\n")).collect();
        folder.write("r.csv", format!("scheme,memory,load\n{rows}"));
        pens(&folder.run("plot r.csv"))
    };
    let all = plot(&["uncoded", "another", "mhcd", "mine", "shrink"]);
    assert!(["mhcd", "mine", "shrink"].iter().all(|scheme| plot(&[scheme]).is_subset(&all)));
    assert_ne!(plot(&["mhcd"]), plot(&["shrink"]));
}

#[test]
fn axes_stay_within_what_is_possible_and_are_logarithmic_on_request() {
    let folder = Folder::new();
    folder.run("run -F 8 -M 4 --trials 2 --out full.csv");
    let ticks: Vec<f64> =
        texts(&folder.run("plot full.csv")).iter().filter_map(|text| text.parse().ok()).collect();
    assert!(ticks.contains(&4.0) && ticks.iter().all(|tick| (0.0..=4.0).contains(tick)), "{ticks:?}");
    assert!(folder.expect(2, "plot full.csv --log y").stderr.contains("no zero"));
    folder.write(
        "r.csv",
        "scheme,memory,load,demands\nmhcd,1,3,zipf:1\nmhcd,2,0.001,zipf:1\nmhcd,3,0,zipf:1\n",
    );
    let outcome = folder.expect(0, "plot r.csv --log y");
    assert!(outcome.stderr.contains("1 point") && outcome.stdout.contains("10⁻²"));
    assert_eq!(outcome.stdout.matches("Zipf").count(), 1);
}

#[test]
fn a_column_is_three_and_a_half_inches_in_every_format() {
    let folder = Folder::new();
    folder.run("run -F 8 -M 0:4 --trials 2 --out r.csv");
    let figure = |name: &str| {
        folder.run(&format!("plot r.csv --size column --out {name}"));
        std::fs::read(folder.path(name)).unwrap()
    };
    assert!(String::from_utf8(figure("f.svg")).unwrap().contains(r#"width="336""#));
    let pdf = String::from_utf8_lossy(&figure("f.PDF")).into_owned();
    assert!(
        pdf.starts_with("%PDF")
            && pdf.contains("/MediaBox [0 0 252 ")
            && pdf.contains("/FontFile2")
            && !pdf.contains("/Image")
    );

    let mut reader = png::Decoder::new(std::io::Cursor::new(figure("f.png"))).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    assert_eq!(reader.next_frame(&mut pixels).unwrap().width, 1050);
    // Only the y axis's label is in the leftmost 50 pixels.
    assert!(pixels.chunks(3 * 1050).any(|row| row[..150].contains(&0)));
}

#[test]
fn right_to_left_text_gets_a_warning_where_it_is_drawn_wrongly() {
    let folder = Folder::new();
    folder.run("run -F 8 -M 0:1 --trials 2 --out r.csv");
    for (flags, warns) in [
        ("עומס --out f.pdf", true),
        ("عبء --out f.pdf", true),
        ("עומס --out f.svg", false),
        ("Größe --out f.pdf", false),
    ] {
        let message = folder.expect(0, &format!("plot r.csv --title {flags}")).stderr;
        assert_eq!(message.contains("right-to-left"), warns, "{flags}");
    }
}

/// Writes results whose rows give these columns, and whose other columns are the same in each row.
fn write_rows(folder: &Folder, name: &str, columns: &str, rows: impl IntoIterator<Item = impl ToString>) {
    let usual = [
        ("scheme", "yma"),
        ("placement", "random"),
        ("demands", "uniform"),
        ("files", "12"),
        ("users", "12"),
        ("packets", "60"),
        ("memory", "1"),
        ("trials", "10"),
        ("load", "2"),
    ];
    let others = usual.iter().filter(|(name, _)| !columns.split(',').any(|given| given == *name));
    let (names, values): (Vec<_>, Vec<_>) = others.copied().unzip();
    let mut text = format!("{columns},{}\n", names.join(","));
    for row in rows {
        text += &format!("{},{}\n", row.to_string(), values.join(","));
    }
    folder.write(name, text);
}

/// The labels of the curves, which come after that of the y axis. A label of several lines counts as several.
fn legend(svg: &str) -> Vec<String> {
    texts(svg).into_iter().skip_while(|text| !text.ends_with("load (files)")).skip(1).collect()
}

/// The points of each line that is neither grid nor frame, and the markers' outlines apart.
fn lines_and_markers(svg: &str) -> [Vec<Vec<(f64, f64)>>; 2] {
    let document = roxmltree::Document::parse(svg).unwrap();
    let point = |text: &str| text.split_once(',').map(|(x, y)| (x.parse().unwrap(), y.parse().unwrap()));
    let mut shapes = [Vec::new(), Vec::new()];
    for node in document.descendants().filter(|node| node.has_tag_name("polyline")) {
        if node.attribute("stroke") != Some("#e2e2e2") && node.attribute("stroke-width") != Some("0.8") {
            let points = node.attribute("points").unwrap().split(' ').filter_map(point).collect();
            shapes[usize::from(node.attribute("fill") != Some("none"))].push(points);
        }
    }
    shapes
}

#[test]
fn several_files_count_each_trial_once() {
    let folder = Folder::new();
    let run = "run -F 8 -M 1:3 --schemes mhcd,bound";
    for (flags, name) in [
        ("--trials 10", "all"),
        ("--trials 4", "early"),
        ("--trials 10 --shard 0/2", "even"),
        ("--trials 10 --shard 1/2", "odd"),
        ("--trials 10 -M 1", "low"),
        ("--trials 10 -M 2,3", "high"),
    ] {
        folder.run(&format!("{run} {flags} --out {name}.csv"));
    }
    let whole = folder.run("plot all.csv");
    for files in ["all.csv all.csv", "early.csv all.csv", "odd.csv even.csv", "high.csv low.csv all.csv"] {
        assert_eq!(folder.run(&format!("plot {files}")), whole, "{files}");
    }
    assert_eq!(folder.run("plot high.csv low.csv"), whole);
    folder.write("1.csv", include_str!("../data/format-1/results.csv"));
    folder.write("2.csv", include_str!("../data/format-2/results.csv"));
    folder.run("plot 1.csv 2.csv all.csv --only mhcd");
}

#[test]
fn a_bare_file_is_drawn_over_results() {
    let folder = Folder::new();
    folder.run("run -F 8 -M 1:3 --schemes mhcd --trials 2 --out r.csv");
    folder.write("a.csv", "scheme,memory,load\nPaper,1,2\nPaper,2,1\n");
    folder.write("b.csv", "scheme,memory,load\nPaper,3,2\nmhcd,1,1\n");
    let svg = folder.run("plot r.csv a.csv");
    assert_eq!(legend(&svg), ["mhcd", "Paper"]);
    assert!(texts(&svg).contains(&"N=4, K=8, F=8".into()));
    let all = legend(&folder.run("plot r.csv a.csv b.csv"));
    assert_eq!(all, ["mhcd (r.csv)", "mhcd (b.csv)", "Paper (a.csv)", "Paper (b.csv)"]);
    assert!(folder.expect(0, "plot r.csv a.csv --x users").stderr.contains("a.csv is not drawn"));
}

#[test]
fn only_and_label_must_match_a_curve() {
    let folder = Folder::new();
    folder.run("run -F 8,16 -M 1:3 --schemes mhcd,ahglc,bound --trials 2 --out r.csv");
    let svg = folder.run("plot r.csv --only MHCD,bound --label 'mhcd=<b>' --label 'bound (F=8)=Low, F=8'");
    assert_eq!(legend(&svg), ["<b> (F=8)", "<b> (F=16)", "Low, F=8", "bound (F=16)"]);
    for (flags, cause) in [
        ("--only mhcd,ahgl", "did you mean `ahglc`"),
        ("--only mhcd --label bound=B", "`mhcd (F=8)`"),
        ("--label mhcd", "OLD=NEW"),
        ("--label mhcd=", "empty"),
        ("--label mhcd=A --label mhcd=B", "two names"),
    ] {
        assert!(folder.expect(2, &format!("plot r.csv {flags}")).stderr.contains(cause), "{flags}");
    }
    assert!(folder.expect(0, "plot r.csv --y gap --only mhcd,bound").stderr.contains("`bound`"));
}

#[test]
fn a_file_name_stands_for_its_digest() {
    let folder = Folder::new();
    let columns = "scheme,placement,placement_file,options";
    let rows = [
        "array,array:1111111111111111,A.txt,code=1",
        "array,array:2222222222222222,A.txt,code=2",
        "array,array:3333333333333333,''b,code=3",
    ];
    write_rows(&folder, "new.csv", columns, rows);
    write_rows(
        &folder,
        "old.csv",
        "scheme,placement,memory,options",
        ["array,array:3333333333333333,2,code=3"],
    );
    let labels = legend(&folder.run("plot old.csv new.csv"));
    let expected =
        ["'b", "A.txt [111111]", "A.txt [222222]"].map(|name| format!("array (array:{name} placement)"));
    assert_eq!(labels, expected);

    let rows = [1, 2].map(|code| format!("array,code={code},table:1111111111111111,'=views.csv"));
    write_rows(&folder, "r.csv", "scheme,options,demands,demands_file", rows);
    let svg = folder.run("plot r.csv");
    assert_eq!(legend(&svg), ["array (code=1)", "array (code=2)"]);
    assert!(svg.contains("table:=views.csv demands"));
}

#[test]
fn placements_sort_by_number_and_have_markers_of_their_own() {
    let folder = Folder::new();
    write_rows(&folder, "r.csv", "placement", (2..12).rev().map(|m| format!("popular:{m}")));
    let svg = folder.run("plot r.csv --x M");
    assert_eq!(legend(&svg), (2..12).map(|m| format!("yma (popular:{m} placement)")).collect::<Vec<_>>());
    // All ten curves have the same point, whose markers are drawn last.
    let [_, markers] = lines_and_markers(&svg);
    assert!((11..20).all(|index| !markers[10..index].contains(&markers[index])));
}

#[test]
fn a_curve_stays_whole_where_one_size_follows_another() {
    let folder = Folder::new();
    let plot = |columns: &str, rows: &str, flags: &str| {
        write_rows(&folder, "r.csv", columns, rows.split(' '));
        folder.run(&format!("plot r.csv {flags}"))
    };
    let centralized = "centralized,0,1 centralized,1,12 centralized,11,12 centralized,12,1";
    assert_eq!(legend(&plot("placement,memory,packets", centralized, "")), ["yma"]);
    assert_eq!(legend(&plot("memory,packets", "0,1 1,12 5,12 12,1", "")), ["yma"]);
    for separate in ["1,24 2,24 1,120 2,120", "1,24 2,24 3,120 4,120"] {
        assert_eq!(legend(&plot("memory,packets", separate, "")), ["yma (F=24)", "yma (F=120)"]);
    }

    let rows = "yan,4,2 yan,6,4 yan,8,8 centralized,4,6 centralized,6,20 centralized,8,70";
    for (flags, axis) in [("", "Number of users K"), ("--x packets", "File size F (packets)")] {
        let svg = plot("placement,users,packets", rows, flags);
        assert_eq!(legend(&svg), ["yma (centralized placement)", "yma (yan placement)"]);
        assert!(svg.contains(axis));
    }
    assert_eq!(legend(&plot("users,packets", "4,2 4,8 6,2 6,8", "--x F")), ["yma (K=4)", "yma (K=6)"]);
}

#[test]
fn a_formula_is_one_plain_line() {
    let folder = Folder::new();
    let columns = "scheme,placement,packets,memory,trials,load,std_error";
    let best =
        ["formula:cut-set,yan,8,1,0,1,0", "formula:uncoded,yan,8,1,20,3,1", "formula:uncoded,yan,8,2,20,2,1"];
    write_rows(&folder, "best.csv", columns, best);
    write_rows(&folder, "repeats.csv", columns, ["formula:uncoded,random,16,1,10,3.1,1"]);
    let svg = folder.run("plot repeats.csv best.csv");
    assert_eq!(svg, folder.run("plot best.csv"));
    let [lines, markers] = lines_and_markers(&svg);
    assert_eq!((lines.len(), markers.len(), legend(&svg).len()), (4, 0, 2));
    let [lines, _] = lines_and_markers(&folder.run("plot repeats.csv best.csv --x packets"));
    assert!(lines.iter().all(|line| line.len() == 2 && line[0].1 == line[1].1 && line[0].0 < line[1].0));
}

#[test]
fn m_is_an_axis_with_other_placements_as_horizontal_lines() {
    let folder = Folder::new();
    write_rows(
        &folder,
        "r.csv",
        "placement,load",
        ["popular:2,3", "popular:4,1", "popular:10,2", "random,2.5"],
    );
    let svg = folder.run("plot r.csv");
    assert_eq!(svg, folder.run("plot r.csv --x m"));
    assert_eq!(legend(&svg), ["yma (popular:m placement)", "yma (random placement)"]);
    let [lines, _] = lines_and_markers(&svg);
    assert_eq!(lines[2], [(lines[0][0].0, lines[2][0].1), (lines[0][2].0, lines[2][0].1)]);
    assert!(folder.run("plot r.csv --x M").contains("Cache size M"));

    write_rows(&folder, "r.csv", "memory", [1, 2]);
    assert_eq!(folder.run("plot r.csv --x m"), folder.run("plot r.csv --x memory"));
}

#[test]
fn the_peak_has_no_interval_and_may_be_missing() {
    let folder = Folder::new();
    write_rows(&folder, "new.csv", "memory,peak,std_error", ["1,4,1", "2,3,1", "3,NaN,1"]);
    write_rows(&folder, "old.csv", "memory", [4]);
    let outcome = folder.expect(0, "plot new.csv old.csv --y peak");
    assert!(outcome.stdout.contains("Peak load") && outcome.stderr.contains("2 rows left out"));
    assert_eq!(lines_and_markers(&outcome.stdout)[0].len(), 2);
    assert!(folder.expect(2, "plot old.csv --y peak").stderr.contains("no peak"));
}
