fn main() {
    let t = std::time::Instant::now();
    let m = coopnet::io::read_model(std::env::args().nth(1).unwrap(), &Default::default()).unwrap().model;
    let r = t.elapsed();
    let mut o = coopnet::SolveOptions::default();
    o.exact = std::env::var("X").is_ok();
    let c = coopnet::check(&m, &o).unwrap();
    println!("{} {} {} read {:.3?} solve {:.3?}", c.margin.as_ref().unwrap().value(), c.margin.unwrap().lower.to_string().len(), c.bottleneck.len(), r, t.elapsed() - r);
}
