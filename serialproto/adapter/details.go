package adapter

import (
	"bytes"
	"cmp"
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

var models = map[string]string{
	"1": "KFD100", "2": "KFDshield", "3": "KFDmicro", "4": "KFDpico", "5": "bblkey", "6": "KFDnano",
}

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

// Details reads the adapter's model and versions. What its maker never set is
// empty, but for the model.
func (a *Adapter) Details(ctx context.Context) (Details, error) {
	var items [serialItem + 1][]byte
	for item := byte(protocolItem); item <= serialItem; item++ {
		value, err := a.read(ctx, item)
		if err != nil && !isRejection(err) {
			return Details{}, err
		}
		items[item] = value
	}
	details := Details{
		Family:   a.deframer.family,
		Model:    modelName(items[modelItem]),
		Protocol: dotted(items[protocolItem], 3),
		Firmware: dotted(items[firmwareItem], 3),
		UniqueID: fmt.Sprintf("%X", counted(items[uniqueIDItem])),
		Serial:   serialNumber(counted(items[serialItem])),
	}
	if !isBlank(items[hardwareItem]) {
		details.Hardware = dotted(items[hardwareItem], 2)
	}
	return details, nil
}

// isBlank reports whether an item is zeros, or erased memory.
func isBlank(item []byte) bool {
	return bytes.Count(item, []byte{0}) == len(item) || bytes.Count(item, []byte{0xFF}) == len(item)
}

func modelName(item []byte) string {
	if isBlank(item) {
		return "adapter of unknown model"
	}
	number := dotted(item, 1)
	return cmp.Or(models[number], number)
}

// serialNumber is ASCII, and is shown in hex if it is anything else.
func serialNumber(item []byte) string {
	if isBlank(item) {
		return ""
	}
	if bytes.ContainsFunc(item, func(r rune) bool { return r < ' ' || r > '~' }) {
		return fmt.Sprintf("%X", item)
	}
	return string(item)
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
	return fmt.Errorf("the adapter failed its self-test: %s; "+
		"detach the radio and test again, then try another cable. One with no sense circuit always fails, "+
		"and still loads keys", fault)
}
