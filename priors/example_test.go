package priors_test

import (
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/model"
	"github.com/jumpvol/jumpvol/priors"
)

func ExampleNew() {
	m, err := model.Lookup("logsv", model.TradingDays)
	if err != nil {
		log.Fatal(err)
	}
	statement, err := priors.Parse("phi=beta(20,1.5,-1,1)")
	if err != nil {
		log.Fatal(err)
	}
	// mu is fixed, phi has the prior above, and sigma keeps the model's default.
	prior, err := priors.New(m, []priors.Statement{statement}, map[string]float64{"mu": 0})
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range prior.Statements() {
		fmt.Println(s)
	}
	fmt.Println(prior.Set([]float64{0.95, 0.2}))
	// Output:
	// phi=beta(a=20,b=1.5,lower=-1,upper=1)
	// sigma=halfnormal(scale=1)
	// [0 0.95 0.2]
}
