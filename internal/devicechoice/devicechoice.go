// Package devicechoice finds the OpenCL device that the flag --gpu names.
package devicechoice

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/jumpvol/jumpvol/gpu"
)

// Check refuses values of --gpu and --device that do not go together, or that name no device.
func Check(choice, device string) error {
	switch {
	case choice == "":
		return nil
	case device == "cpu":
		return errors.New("--gpu picks a device, but --device cpu uses none: leave one of them out")
	}
	_, err := Find(choice)
	return err
}

// Find takes the value of --gpu. If that is empty, it gives the first device.
func Find(choice string) (gpu.Device, error) {
	devices, err := gpu.Devices()
	if err != nil {
		return gpu.Device{}, err
	}
	return pick(devices, cmp.Or(choice, "1"))
}

// Precision takes the value of --precision.
func Precision(word string) gpu.Precision {
	return map[string]gpu.Precision{"": gpu.Best, "double": gpu.Double, "single": gpu.Single}[word]
}

// pick finds a device by its number, its whole name, or a part that only its name has.
func pick(devices []gpu.Device, choice string) (gpu.Device, error) {
	// A larger number is part of a name, such as 3060.
	const mostDevices = 99
	number, err := strconv.Atoi(choice)
	isNumber := err == nil && number <= mostDevices
	var whole, partial []gpu.Device
	var list strings.Builder
	for i, d := range devices {
		fmt.Fprintf(&list, "\n  %d  %s", i+1, d.Name)
		switch {
		case isNumber && number == i+1:
			return d, nil
		case isNumber:
		case strings.EqualFold(d.Name, choice):
			whole = append(whole, d)
		case strings.Contains(strings.ToLower(d.Name), strings.ToLower(choice)):
			partial = append(partial, d)
		}
	}
	matches := whole
	if matches == nil {
		matches = partial
	}
	switch len(matches) {
	case 0:
		return gpu.Device{}, fmt.Errorf("--gpu %s matches no device: give one of these numbers%s", choice, &list)
	case 1:
		return matches[0], nil
	default:
		return gpu.Device{}, fmt.Errorf("--gpu %s matches %d devices: give one of these numbers%s", choice, len(matches), &list)
	}
}
