package adapter

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Details is what an adapter says of itself.
type Details struct {
	Family   Family `json:"family"`
	Model    string `json:"model"`
	Protocol string `json:"protocol"`
	Firmware string `json:"firmware"`
	Hardware string `json:"hardware"`
	UniqueID string `json:"unique_id"`
	Serial   string `json:"serial"`
}

var models = map[string]string{"1": "KFD100", "2": "KFDshield", "3": "KFDmicro", "4": "KFDpico", "5": "bblkey", "6": "KFDnano"}

func dotted(b []byte, parts int) string {
	var numbers []string
	for _, n := range b[:min(len(b), parts)] {
		numbers = append(numbers, strconv.Itoa(int(n)))
	}
	return strings.Join(numbers, ".")
}

func counted(b []byte) []byte {
	if len(b) == 0 {
		return nil
	}
	return b[1:min(len(b), 1+int(b[0]))]
}

// Details reads the adapter's model and versions.
func (a *Adapter) Details(ctx context.Context) (Details, error) {
	var items [serialItem + 1][]byte
	for item := byte(protocolItem); item <= serialItem; item++ {
		var err error
		if items[item], err = a.read(ctx, item); err != nil {
			return Details{}, err
		}
	}
	model := dotted(items[modelItem], 1)
	if name, known := models[model]; known {
		model = name
	}
	return Details{
		Family: a.deframer.family, Model: model, Protocol: dotted(items[protocolItem], 3),
		Firmware: dotted(items[firmwareItem], 3), Hardware: dotted(items[hardwareItem], 2),
		UniqueID: fmt.Sprintf("%X", counted(items[uniqueIDItem])), Serial: fmt.Sprintf("%X", counted(items[serialItem])),
	}, nil
}

var faults = map[byte]string{
	1: "the data line is shorted to ground",
	2: "the sense line is shorted to ground",
	3: "the data line is shorted to power",
	4: "the sense line is shorted to power",
	5: "the data line is shorted to the sense line",
	6: "the sense line is shorted to the data line",
}

// SelfTest has the adapter check its wiring. The radio must be detached.
func (a *Adapter) SelfTest(ctx context.Context) error {
	result, err := a.command(ctx, []byte{selfTest}, nil)
	switch {
	case err != nil:
		return err
	case len(result) == 0:
		return errors.New("the adapter gave no self-test result; update its firmware")
	case result[0] == 0:
		return nil
	}
	fault, known := faults[result[0]]
	if !known {
		fault = fmt.Sprintf("result %d", result[0])
	}
	return fmt.Errorf("the adapter failed its self-test: %s; detach the radio and test again, then try another cable", fault)
}
