//! The law of views, on generated interfaces: a `Store<Sub>` is a `StoreOut<Super>`, and a `Store<Super>` a `StoreIn<Sub>`.

use fastrand::Rng;

use crate::support::*;

const SEEDS: u64 = 8;
const INTERFACES: usize = 12;

const PRELUDE: &str = "interface Super { a: 1 }\ninterface Sub extends Super { b: 1 }\ninterface Other { c: 1 }\n";

/// The modifiers, the view's suffix, the source's arguments and the target's.
type Case = (&'static str, &'static str, &'static str, &'static str);

fn ty(random: &mut Rng, depth: usize) -> String {
    let (shape, other) = (if depth == 0 { random.usize(..4) } else { random.usize(..17) }, random.usize(..INTERFACES));
    let mut inner = || ty(random, depth - 1);
    match shape {
        0 | 1 => "T".to_owned(),
        2 => "U".to_owned(),
        3 => "number".to_owned(),
        4 => format!("({})[]", inner()),
        5 => format!("readonly [{}, {}]", inner(), inner()),
        6 => format!("({}) | null", inner()),
        7 => format!("(value: {}) => {}", inner(), inner()),
        8 => format!("Promise<{}>", inner()),
        9 => format!("Map<{}, {}>", inner(), inner()),
        10 => format!("{{ value: {}; put(value: {}): void }}", inner(), inner()),
        11 => format!("{{ [key: string]: {} }}", inner()),
        12 => format!("{{ tag: 1 }} & ({})", inner()),
        13 => format!("I{other}<T, U>"),
        _ => format!("I{other}<{}, {}>", inner(), inner()),
    }
}

fn member(random: &mut Rng, name: &str) -> String {
    let [first, second] = [(); 2].map(|()| {
        let depth = random.usize(..3);
        ty(random, depth)
    });
    match random.usize(..10) {
        0 => format!("{name}: {first}"),
        1 => format!("{name}?: {first}"),
        2 => format!("readonly {name}: {first}"),
        3 => format!("{name}(): {first}"),
        4 => format!("{name}(value: {first}): void"),
        5 => format!("{name}(value?: {first}): {second}"),
        6 => format!("{name}(): {first}; {name}(...values: ({second})[]): void"),
        7 => format!("set {name}(value: {first})"),
        8 => format!("{name}<R>(change: (value: {first}) => R): R"),
        _ => format!("(value: {first}): {second}"),
    }
}

fn interface(random: &mut Rng, at: usize) -> String {
    let base = if at > 0 && random.usize(..4) == 0 {
        format!(" extends I{}<U, T>", random.usize(..at))
    } else {
        String::new()
    };
    let members: Vec<String> =
        (0..random.usize(1..5)).map(|number| member(random, &format!("m{at}x{number}"))).collect();
    format!("interface I{at}<T, U>{base} {{ {} }}\n", members.join("; "))
}

/// How many of the assignments in `repo` fail in some mode, or cannot be shown to hold.
fn rejected(repo: &Repo) -> usize {
    let report = repo.audit(&[]);
    assert_eq!(report["problems"], serde_json::json!([]));
    let findings = column(&report["findings"], "/rule").into_iter().filter(|rule| rule != "non-covariant-supertype");
    findings.count()
        + report["undecided"].as_array().unwrap().len()
        + report["summary"]["standing_errors"].as_u64().unwrap() as usize
}

#[test]
fn holds_in_methods_mode() {
    let cases = [
        ("out T, U", "Out", "Sub, Other", "Super, Other"),
        ("in T, U", "In", "Super, Other", "Sub, Other"),
        ("in T, out U", "InOut", "Super, Sub", "Sub, Super"),
        ("in out T, in U", "InOutIn", "Other, Super", "Sub, Sub"),
    ];
    let mut rejected_without_views = 0;
    for seed in 0..SEEDS {
        let mut random = Rng::with_seed(seed);
        let types: String = (0..INTERFACES).map(|at| interface(&mut random, at)).collect();
        let repo = Repo::new(&[("tsconfig.json", STRICT), ("a.ts", &format!("{PRELUDE}{types}"))]);
        let each = |line: &dyn Fn(usize, Case) -> String| {
            (0..INTERFACES).flat_map(|at| cases.map(|case| line(at, case))).collect::<Vec<_>>()
        };
        let query = each(&|at, (modifiers, ..)| format!("I{at}<{modifiers}>")).join(" | ");
        let views = repo.run(&["view", &query]).exits(0).stdout;

        let assign = |at, name, suffix, source, target| {
            format!("function law{at}{name}(value: I{at}<{source}>): I{at}{suffix}<{target}> {{ return value; }}\n")
        };
        repo.write(
            "laws.ts",
            each(&|at, (_, name, from, to)| assign(at, name.to_owned(), String::new(), from.to_owned(), to.to_owned()))
                .concat(),
        );
        rejected_without_views += rejected(&repo);
        let laws = each(&|at, (_, name, from, to)| {
            assign(at, name.to_owned(), name.to_owned(), from.to_owned(), to.to_owned())
        });
        repo.write("laws.ts", laws.concat() + &views);
        assert_eq!(rejected(&repo), 0, "seed {seed}:\n{types}\n{}", repo.read("bivar-reports/findings.csv"));
    }
    assert!(rejected_without_views > SEEDS as usize * INTERFACES, "the check hardly ever fails");
}
