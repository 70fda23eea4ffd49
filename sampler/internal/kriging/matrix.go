package kriging

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/jumpvol/jumpvol/internal/numeric/vecmath"
)

// This file is dense algebra on the vector kernels, which are several times as fast as gonum's.

const lanes = vecmath.Lanes

var kernels = vecmath.Best()

// A matrix is stored by rows. Its height and width are counted in tiles of lanes × lanes numbers.
type matrix struct {
	vecs          []vecmath.Vec
	height, width int
}

type tile = [lanes]vecmath.Vec

func newMatrix(height, width int) matrix {
	return matrix{make([]vecmath.Vec, height*lanes*width), height, width}
}

// matrixOf fills up rows of equal length with zeros.
func matrixOf(rows [][]float64) matrix {
	m := newMatrix(vecmath.Blocks(len(rows)), vecmath.Blocks(len(rows[0])))
	for i, row := range rows {
		copy(m.row(i), row)
	}
	return m
}

func (m matrix) row(i int) []float64 { return vecmath.Flat(m.vecs[i*m.width:][:m.width]) }

// turn sets a tile to the transpose of one of m's, times a factor.
func (m matrix) turn(into *tile, down, across int, factor float64) {
	for i := range lanes {
		for j, x := range &m.vecs[(down*lanes+i)*m.width+across] {
			into[j][i] = factor * x
		}
	}
}

func (m matrix) transposed() matrix {
	t := newMatrix(m.width, m.height)
	for i := range m.height * lanes {
		for j, x := range m.row(i) {
			t.vecs[j*t.width+i/lanes][i%lanes] = x
		}
	}
	return t
}

// from leaves out the tiles above and to the left of one. Its width stays that of the rows in memory.
func (m matrix) from(down, across int) matrix {
	return matrix{m.vecs[down*lanes*m.width+across:], m.height - down, m.width}
}

var rowsOfATile = []vecmath.Node{{Cell: 0}, {Cell: 1}, {Cell: 2}, {Cell: 3}, {Cell: 4}, {Cell: 5}, {Cell: 6}, {Cell: 7}}

// addProduct adds left's first tile times right's first few to m's first few.
func (m matrix) addProduct(p *vecmath.Product, left, right matrix, tiles int) {
	*p = vecmath.Product{
		Left: left.vecs, Right: right.vecs, Out: m.vecs, LeftStride: left.width, RightStride: right.width, OutStride: m.width, Width: tiles,
	}
	kernels.Multiply(rowsOfATile, p)
}

// setProduct makes m's first tiles in each row the product of two matrices.
func (m matrix) setProduct(left, right matrix) {
	var p vecmath.Product
	for down := range left.height {
		for i := range lanes {
			clear(m.row(down*lanes + i)[:right.width*lanes])
		}
		for inner := range left.width {
			m.from(down, 0).addProduct(&p, left.from(down, inner), right.from(inner, 0), right.width)
		}
	}
}

// factor takes m = [K B], with K square and positive definite, to [U U⁻ᵀB], where U is upper triangular and
// UᵀU = K. What lies below U's diagonal is left as rubbish. Width gives the tiles of m that can be other than
// zero in each row of tiles, and must not fall. If K is not positive definite, the result holds NaN.
func (m matrix) factor(width func(down int) int) {
	var p vecmath.Product
	turned := new(tile)
	left := matrix{turned[:], 1, 1}
	for down := range m.height {
		for above := range down {
			m.turn(turned, above, down, -1)
			m.from(down, down).addProduct(&p, left, m.from(above, down), width(above)-down)
		}
		first, end := down*lanes, width(down)*lanes
		for i := first; i < first+lanes; i++ {
			row := m.row(i)[i:end]
			for above := first; above < i; above++ {
				floats.AddScaled(row, -m.row(above)[i], m.row(above)[i:end])
			}
			floats.Scale(1/math.Sqrt(row[0]), row)
		}
	}
}

// solve gives K⁻¹b for a factored m, whose column after U was b.
func (m matrix) solve() []float64 {
	count := m.height * lanes
	x := make([]float64, count)
	for i := count - 1; i >= 0; i-- {
		row := m.row(i)
		x[i] = (row[count] - floats.Dot(row[i+1:count], x[i+1:])) / row[i]
	}
	return x
}

// setLowerSquare makes the tiles of m up to the diagonal those of LᵀL, for a lower triangular L.
func (m matrix) setLowerSquare(lower matrix) {
	var p vecmath.Product
	turned := new(tile)
	left := matrix{turned[:], 1, 1}
	clear(m.vecs)
	for down := range m.height {
		for inner := down; inner < m.height; inner++ {
			lower.turn(turned, inner, down, 1)
			m.from(down, 0).addProduct(&p, left, lower.from(inner, 0), down+1)
		}
	}
}
