// @strict: true
// @noUnusedLocals: true
// A private member is no longer read once its receiver is `any`.
type Changed<Off, On> = ((v: "a") => void) extends (v: string) => void ? Off : On;
export class A1 { private p = 1; f(v: Changed<A1, any>) { return v.p; } }  // undecided: TS6133
export class A2 { private p = 1; f(v: Changed<A2, any>) { return v["p"]; } }  // undecided: TS6133
export class A3 { private p = 1; f(v: Changed<A3, any>) { const { p } = v; return p; } }  // undecided: TS6133
