package charfn

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/internal/numeric/rng"
	"github.com/jumpvol/jumpvol/internal/testenv"
	"github.com/jumpvol/jumpvol/internal/testenv/reference"
	"github.com/jumpvol/jumpvol/model"
)

func TestReferenceLikelihoods(t *testing.T) {
	for _, ref := range reference.Load(t).Continuous() {
		m, returns := ref.Open(t)
		got := testenv.Must(testenv.Must(NewLikelihood(m, returns, 0)).Evaluate(t.Context(), [][]float64{testenv.Must(m.Set(ref.Params))}))[0]
		t.Logf("%s: %+.4f", ref, got.LogLikelihood-ref.Loglik)
		if got.Err != nil || !testenv.Near(got.LogLikelihood, ref.Loglik, ref.Tolerance) {
			t.Errorf("%s: got %v, want %v", ref, got, ref.Loglik)
		}
	}
}

// crashes is the paper's equation 25.
var crashes = model.Bates{
	Mu0: 0.04, Mu1: 3, Alpha: 0.06, Beta: 4.2, Sigma: 0.24, Rho: -0.6, Lambda0: 0.3, Lambda1: 133, Period: 1.0 / 252,
	Sizes: [2]model.JumpSize{{Weight: 0.982, Mean: 0.001, Deviation: 0.029}, {Weight: 0.018, Mean: -0.222, Deviation: 0.007}},
}

func TestClosedFormSolvesItsEquations(t *testing.T) {
	const steps = 4000
	d := crashes
	d.Period = 0.3
	whole := transform{Bates: d, weight: 1}
	for _, phi := range []complex128{0, 0.5i, 40i, -3 + 12i, 2} {
		r, jumps := whole.equation(phi)
		slope := func(x complex128) complex128 { return complex(r.A, 0)*x*x + r.B*x + r.C }
		const psi = 0.7
		// The classical Runge-Kutta steps for D, and Simpson's rule for C.
		value, constant, dt := complex(psi, 0), complex(0, 0), complex(d.Period/steps, 0)
		for range steps {
			k1 := slope(value)
			k2 := slope(value + dt/2*k1)
			k3 := slope(value + dt/2*k2)
			constant += dt * (complex(d.Mu0, 0)*phi + complex(d.Lambda0, 0)*jumps + complex(d.Alpha, 0)*(value+dt*(k1+k2+k3)/6))
			value += dt / 6 * (k1 + 2*k2 + 2*k3 + slope(value+dt*k3))
		}
		at := whole.at(phi)
		rest := 1 - complex(r.A, 0)*at.Bend*psi
		if !(cmplx.Abs(at.Value+at.Slope*psi/rest-value) <= 1e-8 && cmplx.Abs(at.constant-complex(d.Alpha/r.A, 0)*cmplx.Log(rest)-constant) <= 1e-8) {
			t.Errorf("at %v: got %+v, want D = %v and C = %v", phi, at, value, constant)
		}
	}
}

// The first day's gamma is exact, so these hold to the accuracy of the inversions.
func TestFirstDayIsAProperLawWithTheRightMeans(t *testing.T) {
	const step = 1e-3
	var total, variance, jumps, jumpSum, below float64
	for i := -500; i < 300; i++ {
		f, y := testenv.Must(NewFilter(crashes)), (float64(i)+0.5)*step
		if edge := float64(i) * step; i == -200 || i == -20 || i == 10 {
			if got := testenv.Must(f.CDF(edge)); !testenv.Near(got/below, 1, 5e-3) {
				t.Errorf("the CDF at %g is %g; the density sums to %g", edge, got, below)
			}
		}
		logDensity, x, err := f.StepAndExplain(y)
		if err != nil {
			t.Fatal(y, err)
		}
		mass := math.Exp(logDensity) * step
		mean, _ := f.Variance()
		total, below, variance, jumps, jumpSum = total+mass, below+mass, variance+mass*mean, jumps+mass*x.Jumps, jumpSum+mass*x.ReturnJump
	}
	expected := crashes.MeanIntensity() * crashes.Period
	for name, c := range map[string][3]float64{
		"mass": {total, 1, 1e-5}, "variance": {variance, crashes.Alpha / crashes.Beta, 1e-5},
		"jumps": {jumps, expected, 1e-3}, "jump sum": {jumpSum, expected * (0.982*0.001 - 0.018*0.222), 5e-3},
	} {
		if !testenv.Near(c[0]/c[1], 1, c[2]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

func TestOutliersNeedNoSettings(t *testing.T) {
	diffusion := crashes
	diffusion.Lambda0, diffusion.Lambda1 = 0, 0
	for _, d := range []model.Bates{crashes, diffusion} {
		for _, volatility := range []float64{0.25, 1, 20} {
			d.Alpha, d.Sigma, d.Lambda1 = 0.06*volatility*volatility, 0.24*volatility, min(d.Lambda1, 133/volatility/volatility)
			f := testenv.Must(NewFilter(d))
			for day, p := range testenv.Must(model.Simulate(d, 200, rng.New(1))) {
				if day%50 == 49 {
					p.Return = []float64{-0.23, 0.11, -0.05, 0}[day/50] * volatility
				}
				if logDensity, err := f.Step(p.Return); err != nil || math.IsNaN(logDensity) || math.IsInf(logDensity, 0) {
					t.Fatalf("%+v on day %d: %v, %v", d, day, logDensity, err)
				}
			}
		}
	}
}

func TestAReturnThatIsNoNumberIsNamed(t *testing.T) {
	f := testenv.Must(NewFilter(crashes))
	for _, y := range []float64{math.NaN(), math.Inf(-1)} {
		_, stepErr := f.Step(y)
		_, cdfErr := f.CDF(y)
		for _, err := range []error{stepErr, cdfErr} {
			if err == nil || !strings.Contains(err.Error(), "must be finite") {
				t.Errorf("%g: got %v", y, err)
			}
		}
	}
}

func BenchmarkLikelihood(b *testing.B) {
	for _, ref := range reference.Load(b).Likelihoods {
		if ref.IsContinuous() {
			m, returns := ref.Open(b)
			l := testenv.Must(NewLikelihood(m, returns, 1))
			b.Run(ref.Model, func(b *testing.B) {
				for b.Loop() {
					testenv.Must(l.Daily(b.Context(), testenv.Must(m.Set(ref.Params))))
				}
			})
		}
	}
}
