package option_test

import (
	"context"
	"fmt"
	"log"

	"github.com/jumpvol/jumpvol/option"
)

// The jumps are those that Johannes, Polson and Stroud (2006) learnt on 19 October 1987.
func ExampleMarket_Smile() {
	merton := option.Merton{Volatility: 0.17, Omega: 1.54, Alpha: -0.0435, Delta: 0.0712}
	quotes, err := option.Market{Spot: 100}.Smile(context.Background(), []option.Pricer{merton}, 14, []float64{100, 90}, 0)
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range quotes {
		fmt.Printf("%g: %.3f\n", q.Strike, q.Volatility)
	}
	// Output:
	// 100: 0.153
	// 90: 0.272
}
