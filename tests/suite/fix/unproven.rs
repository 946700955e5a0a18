//! Repairs that every file in sight would compile with, and that would be false, or break the users of an export. Each
//! comes with a near miss in which the same repair is sound, and is made.

use crate::support::Repo;

const SHAPES: &str = "\
export interface Shape { area: number }
export interface Circle extends Shape { radius: number }
export interface Cell<T> { get: () => T; set: (value: T) => void }
export declare const circle: Circle, shapes: Shape[], anything: any, circles: Cell<Circle>;
export const roll = (round: Circle) => round.radius;
";

/// `fix` writes `edit` into `code` with the text `sound` for its `HOLE`, and not with `unsound`.
#[track_caller]
fn edits_only_with(code: &str, edit: &str, [sound, unsound]: [&str; 2]) {
    for (filling, is_made) in [(sound, true), (unsound, false)] {
        let text = format!("{SHAPES}{}\n", code.replace("HOLE", filling));
        assert!(!text.contains(edit), "{text}");
        let repo = Repo::loose(&[("a.ts", &text)]);
        let run = repo.run(&["fix", "--write"]);
        assert!(run.status < 2 && !run.stdout.contains("no function-bivariance finding"), "{}", run.stdout);
        assert_eq!(repo.read("a.ts").contains(edit), is_made, "{}\n{}", repo.read("a.ts"), run.stdout);
    }
}

#[test]
fn a_callback_type_is_narrowed_only_by_its_checked_calls() {
    let code = "\
declare function keep(callback: Function): void;
declare function later(callback: (...args: any[]) => void): void;
declare function onCircle(callback: { on(circle: Circle): void }['on']): void;
declare function onShape(callback: { on(shape: Shape): void }['on']): void;
declare function watch(dependencies: any[]): void;
function each(visit?: (shape: Shape) => void) { if (!visit) return; HOLE }
each(roll);";
    let cases = [
        ["visit(circle);", ""],
        ["visit!(circle);", "visit!(anything);"],
        ["visit(...([circle] as const));", "visit(...(anything as [any]));"],
        ["visit(circle); watch([visit]);", "visit(circle); keep(visit);"],
        ["onCircle(visit);", "onShape(visit);"],
        ["onCircle(visit);", "later(visit);"],
        ["const other = visit; other(circle);", "const other = visit; visit(circle); other(anything);"],
    ];
    for fillings in cases {
        edits_only_with(code, "visit?: (shape: Circle)", fillings);
    }
}

#[test]
fn an_exported_function_is_not_narrowed_to_suit_its_caller() {
    let code = "HOLE function read(cell: Cell<Shape>) { const same = cell; same.set(circle); }\nread(circles);";
    edits_only_with(code, "cell: Cell<Circle>", ["", "export"]);
}

#[test]
fn an_exported_type_is_not_narrowed_to_suit_its_user() {
    let code =
        "HOLE interface Props { cell: Cell<Shape> }\nconst props: Props = { cell: circles };\nprops.cell.set(circle);";
    edits_only_with(code, "cell: Cell<Circle>", ["", "export"]);
}

#[test]
fn the_callback_of_an_export_keeps_what_it_is_told() {
    let unknown = "\
declare function listen(callback: (value: unknown) => void): void;
HOLE function onName(callback: (name: string) => void) { listen(callback); }";
    edits_only_with(unknown, "(name: unknown)", ["", "export"]);

    let argument = "\
interface Sink<T> { put: (value: T) => void }
export function drain(sink: Sink<unknown>) { sink.put(anything); }
HOLE function fill(names: Sink<string>) { drain(names); }";
    edits_only_with(argument, "names: Sink<unknown>", ["", "export"]);

    let generic =
        "HOLE function each<T extends Shape>(callback: (item: T) => void, _: T) { shapes.forEach(callback); }";
    edits_only_with(generic, "(item: Shape)", ["", "export"]);
}

#[test]
fn a_widening_is_not_followed_into_what_others_rely_on() {
    let field = "\
HOLE interface Box { held?: Circle }
const box: Box = {};
shapes.forEach((shape: Circle) => { box.held = shape; });";
    edits_only_with(field, "held?: Shape", ["", "export"]);

    let property = "\
export class Holder { constructor(HOLE held: Circle) {} }
shapes.forEach((shape: Circle) => { new Holder(shape); });";
    edits_only_with(property, "held: Shape", ["private", "readonly"]);

    let method = "\
class Pen { draw(shape: Circle) { return shape.area; } }
class Compass HOLE { draw(round: Circle) { return round.radius; } }
shapes.forEach((shape: Circle) => { new Pen().draw(shape); });";
    edits_only_with(method, "draw(shape: Shape)", ["", "extends Pen"]);

    let choice = "\
declare const names: HOLE[];
let last: 'fill' | 'none' = 'fill';
names.forEach((name: 'fill' | 'none') => { last = name; });";
    edits_only_with(choice, "names.forEach((name) =>", ["('fill' | 'none' | undefined)", "string"]);
}

#[test]
fn a_widening_changes_few_declarations_for_each_finding() {
    let chain = |length: usize| {
        let links: String = (1..length).map(|at| format!("const held{at}: Circle = shape; ")).collect();
        format!("shapes.forEach((shape: Circle) => {{ {links}}});")
    };
    edits_only_with("HOLE", "held1: Shape", [&chain(6), &chain(7)]);
}
