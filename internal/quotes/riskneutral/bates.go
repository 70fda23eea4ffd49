package riskneutral

import "github.com/jumpvol/jumpvol/model"

type bates struct {
	model.Bates
	state model.State
}

func (d *bates) coordinates() []coordinate {
	first, second := &d.Sizes[0], &d.Sizes[1]
	jumps := d.MeanIntensity() > 0
	crashes := jumps && second.Weight > 0
	return []coordinate{
		{"v0", &d.state.Level, diffusionScale, true},
		{"alpha", &d.Alpha, diffusionScale, true},
		{"beta", &d.Beta, diffusionScale, true},
		{"sigma", &d.Sigma, diffusionScale, true},
		{"rho", &d.Rho, correlationScale(mostCorrelation, correlationUnit), true},
		{"lambda0", &d.Lambda0, jumpScale, d.Lambda0 > 0},
		{"lambda1", &d.Lambda1, jumpScale, d.Lambda1 > 0},
		{"gamma", &first.Mean, jumpMeanScale, jumps},
		{"delta", &first.Deviation, jumpScale, jumps && first.Deviation > 0},
		{"gamma2", &second.Mean, jumpMeanScale, crashes},
		{"delta2", &second.Deviation, jumpScale, crashes && second.Deviation > 0},
	}
}

func (d *bates) setJumps(rate, mean, deviation float64) {
	factor := rate / d.MeanIntensity()
	d.Lambda0 *= factor
	d.Lambda1 *= factor
	d.Sizes[0].Mean, d.Sizes[0].Deviation = mean, deviation
}

func (d *bates) moments() moments {
	m := moments{longRunVariance: d.Alpha / d.Beta, jumpsPerYear: d.Lambda0 + d.Lambda1*d.state.Level}
	for _, size := range d.Sizes {
		m.jumpMean += size.Weight * size.Mean
		m.jumpSquare += size.Weight * (size.Mean*size.Mean + size.Deviation*size.Deviation)
	}
	return m
}

func (d *bates) asCase() Case { return Case{d.Bates, d.state} }
