export class Animal { name = "" }
export class Dog extends Animal { breed = "" }
export const animals: Animal[] = [];
