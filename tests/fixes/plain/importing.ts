// A name comes in by `import type`, and one that is left unused goes.
import { shapes } from './shapes'
import type { ‹Circle›«Shape» } from './shapes'

function area(shape: ‹Circle›«Shape») {
	return shape.area
}
shapes.map(area)
