//! Graph files give the right graph, or a message that says what would settle it.

use coopnet::io::{ImportOptions, Loaded, import_graph, parse_model};

fn import(name: &str, bytes: &[u8], options: &ImportOptions) -> coopnet::Result<Loaded> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    import_graph(folder.path().join(name), options)
}

/// The links as `a>b`, in order of their names; or the message.
fn links(name: &str, text: &str, options: &ImportOptions) -> String {
    let model = match import(name, text.as_bytes(), options) {
        Ok(loaded) => loaded.model,
        Err(error) => return format!("{}; {}", error.cause(), error.remedy()),
    };
    let pairs = (0..model.entity_count()).flat_map(|from| {
        model
            .consumers(from)
            .filter(move |to| *to != from)
            .map(move |to| (from, to))
    });
    let mut links: Vec<_> = pairs
        .map(|(from, to)| format!("{}>{}", model.entity_name(from), model.entity_name(to)))
        .collect();
    links.sort();
    links.join(" ")
}

const YED: &str = "<graphml xmlns:y='http://www.yworks.com/xml/graphml'><key id='n' for='node' yfiles.type='nodegraphics'/><key id='e' for='edge' yfiles.type='edgegraphics'/><graph edgedefault='directed'>\
    <node id='g' yfiles.foldertype='group'><graph><node id='0'><data key='n'><y:ShapeNode><y:NodeLabel>a</y:NodeLabel></y:ShapeNode></data></node></graph></node>\
    <node id='1'><data key='n'><y:ShapeNode><y:NodeLabel>b</y:NodeLabel></y:ShapeNode></data></node>\
    <edge source='0' target='1'><data key='e'><y:PolyLineEdge><y:Arrows source='standard' target='standard'/></y:PolyLineEdge></data></edge></graph></graphml>";

#[test]
fn each_kind_of_file_gives_its_graph() {
    for (name, text, wanted) in [
        ("plain.txt", "a b\nb c\n", "a>b b>c"),
        ("remarks.txt", "a b # the old line\nb c\n", "a>b b>c"),
        (
            "gephi.csv",
            "Source,Target,Type\na,b,Undirected\nb,c,Directed\n",
            "a>b b>a b>c",
        ),
        (
            "r.csv",
            "\"\",\"from\",\"to\"\n\"1\",\"a\",\"b\"\n\"2\",\"b\",\"c\"\n",
            "a>b b>c",
        ),
        ("pandas.csv", ",source,target\n0,a,b\n1,b,c\n", "a>b b>c"),
        (
            "pypsa.csv",
            "name,bus0,bus1,s_nom\nL1,a,b,5\nL2,b,c,5\n",
            "a>b b>c",
        ),
        ("osmnx.csv", "u,v,key\n1,2,0\n2,3,0\n", "1>2 2>3"),
        ("trade.csv", "supplier,customer\na,b\nb,c\n", "a>b b>c"),
        (
            "matrix.txt",
            "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n",
            "1>2 2>1",
        ),
        (
            "pajek.txt",
            "*Vertices 3\n1 \"a\"\n2 \"b b\"\n3 \"c\"\n*Arcs\n1 2\n*Edges\n2 3\n",
            "a>b b b b>c c>b b",
        ),
        (
            "gexf.xml",
            "<gexf><graph defaultedgetype='directed'><nodes><node id='0' label='a'/><node id='1' label='b'/></nodes><edges><edge source='0' target='1' type='mutual'/></edges></graph></gexf>",
            "a>b b>a",
        ),
        ("misnamed.gml", YED, "a>b b>a"),
        (
            "names.gml",
            "graph [ directed 1 node [ id 0 label \"K&ouml;ln\" demand NaN ] node [ id 1 label \"b\" ] edge [ source 0 target 1 ] ]",
            "Köln>b",
        ),
        (
            "python.json",
            r#"{"directed": true, "nodes": [{"id": "a", "demand": NaN}, {"id": "b"}], "edges": [{"source": "a", "target": "b"}]}"#,
            "a>b",
        ),
    ] {
        assert_eq!(
            links(name, text, &ImportOptions::default()),
            wanted,
            "{name}"
        );
    }
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    for (name, text, cause) in [
        ("g.txt", "digraph { a -> b }", "DOT"),
        ("g.sif", "a pp b\nb pp c\n", "SIF"),
        ("g.txt", "<NUMBER OF ZONES> 2\n<END OF METADATA>\n", "TNTP"),
        (
            "g.txt",
            "?SNDlib native format; type: network\nNODES (\n",
            "SNDlib",
        ),
        ("g.txt", "p max 2 1\nn 1 s\nn 2 t\na 1 2 5\n", "DIMACS"),
        ("g.adjlist", "a b c\nb c\nc\n", "adjacency"),
        ("g.csv", ",a,b\na,0,1\nb,1,0\n", "matrix"),
        (
            "g.txt",
            "Boston Salem\nNew York Boston\nSalem New York\n",
            "--columns",
        ),
        ("g.csv", "lähde,kohde\na,b\nb,c\nc,a\n", "--header"),
    ] {
        let message = links(name, text, &ImportOptions::default());
        assert!(message.contains(cause), "{text}: {message}");
    }
}

#[test]
fn flags_settle_the_header_and_the_columns() {
    let mut options = ImportOptions::default();
    for (header, wanted) in [(true, "a>b"), (false, "a>b from>to")] {
        options.header = Some(header);
        assert_eq!(links("g.csv", "from,to\na,b\n", &options), wanted);
    }
    options.header = None;
    options.columns = Some(["down", "up"].map(String::from));
    assert_eq!(links("g.csv", "pipe,up,down\np1,a,b\n", &options), "b>a");
}

#[test]
fn terms_positions_and_a_declared_encoding_are_read_and_the_rest_is_listed() {
    let text = b"<?xml version='1.0' encoding='ISO-8859-2'?><graphml><key id='s' for='edge' attr.name='speed'><default>3</default></key><key id='l' for='edge' attr.name='length'/>\
        <key id='x' for='node' attr.name='Longitude'/><key id='y' for='node' attr.name='Latitude'/><graph edgedefault='directed'>\
        <node id='\xa3\xf3d\xbc'><data key='x'>-19.5</data><data key='y'>51</data></node><node id='b'/><edge source='b' target='\xa3\xf3d\xbc'><data key='l'>7</data></edge></graph></graphml>";
    let mut options = ImportOptions::default();
    options.capacity_from = Some("speed".into());
    options.each_supply = 10.into();
    let Loaded { model, notes, .. } = import("g.graphml", text, &options).unwrap();

    let margin = coopnet::check(
        &model.with_demand(vec![1.into(), 0.into()]).unwrap(),
        &Default::default(),
    )
    .unwrap()
    .margin;
    assert_eq!(
        (
            model.entity_name(0),
            model.position(0),
            margin.unwrap().lower
        ),
        ("Łódź", Some([-19.5, 51.0]), 12.into())
    );
    assert!(
        ["2 entities", "1 directed link", "`length`"]
            .iter()
            .all(|part| notes.concat().contains(part)),
        "{notes:?}"
    );
}

#[test]
fn every_graph_format_gives_the_same_model() {
    let graphs = [
        (
            "g.graphml",
            "<graphml><key id='l' for='node' attr.name='label'/><key id='d' for='node' attr.name='demand'/><graph edgedefault='undirected'>\
             <node id='0'><data key='l'>A&amp;B</data><data key='d'>0.1</data></node><node id='1'><data key='l'>C</data></node>\
             <edge source='0' target='1'/><edge source='0' target='1'/><edge source='1' target='1'/></graph></graphml>",
        ),
        (
            "g.gml",
            "graph [ node [ id 0 label \"A&amp;B\" demand 0.1 ] node [ id 1 label \"C\" ] edge [ source 0 target 1 ] edge [ source 1 target 1 ] ]",
        ),
        (
            "edges.json",
            r#"{"directed": false, "nodes": [{"id": 0, "name": "A&B", "demand": 0.1}, {"id": 1, "name": "C"}], "edges": [{"source": 0, "target": 1}]}"#,
        ),
        (
            "links.json",
            r#"{"nodes": [{"id": "A&B", "demand": 0.1}, {"id": "C"}], "links": [{"source": "C", "target": "A&B"}]}"#,
        ),
    ];
    let wanted = parse_model("{entities: [{name: A&B, demand: 0.1, supply: 3}, {name: C, demand: 2, supply: 3}], links: [[A&B, C], [C, A&B]]}").unwrap();
    let model = |name: &str, text: &str, options: &ImportOptions| {
        import(name, text.as_bytes(), options).unwrap().model
    };
    let mut options = ImportOptions::default();
    options.each_demand = 2.into();
    options.each_supply = 3.into();
    graphs
        .iter()
        .for_each(|(name, text)| assert_eq!(model(name, text, &options), wanted, "{name}"));

    let edges = "# a comment\nA&B C\nA&B\tC\nC C\n";
    assert!(!model("g.txt", edges, &options).may_serve(1, 0));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sites.csv"), "name,demand\nA&B,0.1\n").unwrap();
    options.undirected = true;
    options.entities = Some(folder.path().join("sites.csv"));
    assert_eq!(model("g.txt", edges, &options), wanted);
}
