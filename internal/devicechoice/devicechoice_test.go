package devicechoice

import (
	"strings"
	"testing"

	"github.com/jumpvol/jumpvol/gpu"
)

func TestPick(t *testing.T) {
	devices := []gpu.Device{{Name: "NVIDIA GeForce RTX 3060 Ti"}, {Name: "NVIDIA GeForce RTX 3060"}, {Name: "Intel(R) UHD Graphics 770"}}
	for choice, want := range map[string]int{"1": 0, "3": 2, "intel": 2, "770": 2, "3060 ti": 0, "nvidia geforce rtx 3060": 1} {
		if got, err := pick(devices, choice); err != nil || got != devices[want] {
			t.Errorf("%q: got %q, %v", choice, got.Name, err)
		}
	}
	for choice, want := range map[string]string{"0": "no device", "6": "no device", "-1": "no device", "radeon": "no device", "3060": "2 devices"} {
		if _, err := pick(devices, choice); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "3  Intel") {
			t.Errorf("%q: got %v", choice, err)
		}
	}
}
