export interface Handler<‹out›«in» T> { use: (value: T) => void }
