package vecmath

// A Product describes Out[node.Cell] += Left[node's place] × Right, where Left
// gives each node one Vec and Right is eight rows of Width Vecs. Strides are
// the Vecs from one row to the next.
type Product struct {
	Left, Right, Out                   []Vec
	LeftStride, RightStride, OutStride int
	Width                              int
}

// Multiply adds a product, for every node. Their Cells must lie within Out.
func (k *Kernels) Multiply(nodes []Node, p *Product) {
	_, _ = p.Left[(len(nodes)-1)*p.LeftStride], p.Right[(Lanes-1)*p.RightStride+p.Width-1]
	k.multiply(nodes, p)
}

func multiplyGo(nodes []Node, p *Product) {
	for j, node := range nodes {
		for row, factor := range &p.Left[j*p.LeftStride] {
			if factor == 0 {
				continue
			}
			out := p.Out[node.Cell*p.OutStride:][:p.Width]
			for b := range out {
				right := &p.Right[row*p.RightStride+b]
				for l := range Lanes {
					out[b][l] += factor * right[l]
				}
			}
		}
	}
}
