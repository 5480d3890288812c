// Package field lists the model's fields by the names that YAML and JSON
// give them, and reads and writes their values as text.
package field

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
	"sync"

	"keywright/personality/model"
)

// Field is one field of a struct of the model.
type Field struct {
	Name, Doc string
	Optional  bool
	Index     []int
	Type      reflect.Type
}

var cache sync.Map

// Of lists a struct's fields, with those of embedded structs in their place.
func Of(t reflect.Type) []Field {
	if fields, ok := cache.Load(t); ok {
		return fields.([]Field)
	}
	var fields []Field
	for _, f := range reflect.VisibleFields(t) {
		if !f.Anonymous {
			name, optional := strings.CutSuffix(f.Tag.Get("json"), ",omitempty")
			fields = append(fields, Field{
				Name: name, Doc: f.Tag.Get("doc"), Optional: optional, Index: f.Index, Type: f.Type,
			})
		}
	}
	cache.Store(t, fields)
	return fields
}

// Text writes a value that is not a struct. A list's items are joined by commas.
func Text(v reflect.Value) string {
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			return ""
		}
		return Text(v.Elem())
	case reflect.Slice:
		items := make([]string, v.Len())
		for i := range items {
			items[i] = Text(v.Index(i))
		}
		return strings.Join(items, ", ")
	}
	return fmt.Sprint(v.Interface())
}

// Set reads a value that is neither a struct nor a list.
func Set(v reflect.Value, text string) (err error) {
	switch target := v.Addr().Interface().(type) {
	case *model.Hertz:
		*target, err = model.ParseMHz(text)
		return err
	case *model.Tone:
		*target, err = model.ParseTone(text)
		return err
	case *model.Switch:
		text = strings.NewReplacer("true", "on", "false", "off").Replace(text)
	case *bool:
		truth, known := truths[strings.ToLower(text)]
		if !known {
			return errors.New("it is not true or false")
		}
		*target = truth
		return nil
	}
	switch v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		return Set(v.Elem(), text)
	case reflect.String:
		v.SetString(text)
		return nil
	}
	return setNumber(v, text)
}

var truths = map[string]bool{"true": true, "yes": true, "on": true, "false": false, "no": false, "off": false}

// setNumber takes 0101 as decimal, where YAML would take it as octal.
func setNumber(v reflect.Value, text string) error {
	base := 10
	bits := min(v.Type().Bits(), 31)
	digits, hex := strings.CutPrefix(strings.ToLower(text), "0x")
	if hex {
		base = 16
	}
	n, err := strconv.ParseUint(digits, base, bits)
	if err != nil {
		return fmt.Errorf("it is not a whole number from 0 to %d", uint64(1)<<bits-1)
	}
	v.Set(reflect.ValueOf(n).Convert(v.Type()))
	return nil
}
