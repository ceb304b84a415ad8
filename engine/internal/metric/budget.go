package metric

import "math"

// A Budget is the memory for the Hessians and factors of one fit. Working memory
// is not freed before the fit ends, so each holder counts with the most it has had.
type Budget struct {
	// Bytes is the limit.
	Bytes float64
	held  [holders]float64
}

type holder int

const (
	gramHolder holder = iota
	factorHolder
	sparseHolder
	supernodalHolder
	orthogonalHolder
	holders
)

// room is the most that one holder may have.
func (b *Budget) room(h holder) float64 { return max(b.Room(), 0) + b.held[h] }

func (b *Budget) hold(h holder, bytes float64) { b.held[h] = max(b.held[h], bytes) }

// Room is what the metrics have left of it.
func (b *Budget) Room() float64 {
	room := b.Bytes
	for _, bytes := range b.held {
		room -= bytes
	}
	return room
}

// fitsFactor reports whether there is room to factorise that many coordinates.
func (b *Budget) fitsFactor(k int) bool {
	gram := max(b.held[gramHolder], gramBytes(float64(k)))
	return k <= mostFactored && gram-b.held[gramHolder]+factorBytes(float64(k)) <= b.room(factorHolder)
}

// mostFactored is the largest free set that is factorised by choice. A larger
// factor takes over five seconds, and half a gigabyte with its Hessian.
const mostFactored = 8000

func gramBytes(k float64) float64 { return 4 * k * (k + 1) }

// factorBytes allows for whole panels, and for the gaps that removed rows leave.
func factorBytes(k float64) float64 { return gramBytes(1.1*k + 32) }

// sparseEntryBytes is for an entry of a sparse Hessian, its restriction and its
// factor, each in buffers that grow by doubling.
const sparseEntryBytes = 3 * 12 * 2

// OrthogonalBytes is the memory of a QR factorisation of k columns.
func OrthogonalBytes(rows, k float64) float64 { return 8*rows*k + gramBytes(k) }

// FactorBytes is the memory to factorise a free set of that size, with the
// spare rows that its Hessian keeps.
func FactorBytes(free float64) float64 { return gramBytes(spareRows*free) + factorBytes(free) }

// UsefulBytes is the largest Budget that a fit to an m × n matrix with that many entries can make good use of.
// Its QR factorisations hold so many copies of the columns.
func UsefulBytes(m, n, entries, copies float64, isSparse bool) float64 {
	// Beyond this size, a factorisation costs more than thousands of products.
	free := min(n, mostFactored, max(3000, 4*math.Sqrt(entries)))
	k := min(n, math.Cbrt(mostOrthogonalWork), math.Sqrt(mostOrthogonalWork/m))
	bytes := gramBytes(min(n, spareRows*free)) + factorBytes(free) + min(copies*OrthogonalBytes(m+2*k, k), 8*mostOrthogonalWork/leastOrthogonalWidth)
	if isSparse {
		bytes += sparseEntryBytes * min(entries+spareEntries, n*n/2)
	}
	return bytes
}
