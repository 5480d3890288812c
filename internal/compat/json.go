package compat

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// KeepsFields checks that JSON has each field that the released JSON had, with
// the same type. Values, added fields and the lengths of lists may differ.
func KeepsFields(released, now []byte) error {
	was, is, err := decodeBoth(released, now)
	if err != nil {
		return err
	}
	want := shapeOf(was)
	got := shapeOf(is)
	var faults []error
	for _, path := range slices.Sorted(maps.Keys(want)) {
		for _, kind := range want[path] {
			faults = append(faults, got.check(path, kind))
		}
	}
	return errors.Join(faults...)
}

// KeepsValues checks that JSON has all that the released JSON had, with the
// same values. Objects may gain fields, and lists may go on for longer.
func KeepsValues(released, now []byte) error {
	was, is, err := decodeBoth(released, now)
	if err != nil {
		return err
	}
	return keepsValue("$", was, is)
}

func decodeBoth(released, now []byte) (was, is any, err error) {
	if err := json.Unmarshal(released, &was); err != nil {
		return nil, nil, fmt.Errorf("the release did not print one JSON value: %w", err)
	}
	if err := json.Unmarshal(now, &is); err != nil {
		return nil, nil, fmt.Errorf("the output is not one JSON value: %w", err)
	}
	return was, is, nil
}

// A kind is one of JSON's types.
type kind string

func kindOf(value any) kind {
	switch value.(type) {
	case map[string]any:
		return "an object"
	case []any:
		return "a list"
	case string:
		return "a string"
	case float64:
		return "a number"
	case bool:
		return "a boolean"
	}
	return "null"
}

// A shape is the kinds found at each path, such as $.keys[].sln.
type shape map[string][]kind

func shapeOf(value any) shape {
	s := shape{}
	s.add("$", value)
	return s
}

func (s shape) add(path string, value any) {
	if !slices.Contains(s[path], kindOf(value)) {
		s[path] = append(s[path], kindOf(value))
	}
	switch value := value.(type) {
	case map[string]any:
		for name, field := range value {
			s.add(path+"."+name, field)
		}
	case []any:
		for _, item := range value {
			s.add(path+"[]", item)
		}
	}
}

func (s shape) check(path string, want kind) error {
	got, present := s[path]
	switch {
	case !present && want == "a string" && strings.HasSuffix(path, "[]"):
		return nil // a list of notes or warnings may be empty
	case !present:
		return fmt.Errorf("%s is gone", path)
	case want != "null" && !slices.Contains(got, want):
		return fmt.Errorf("%s was %s, and is %s", path, want, got[0])
	}
	return nil
}

func keepsValue(path string, was, is any) error {
	if kindOf(was) != kindOf(is) {
		return fmt.Errorf("%s was %s, and is %s", path, kindOf(was), kindOf(is))
	}
	var faults []error
	switch was := was.(type) {
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(was)) {
			faults = append(faults, keepsValue(path+"."+name, was[name], is.(map[string]any)[name]))
		}
	case []any:
		items := is.([]any)
		if len(items) < len(was) {
			return fmt.Errorf("%s had %d items, and has %d", path, len(was), len(items))
		}
		for i := range was {
			faults = append(faults, keepsValue(fmt.Sprintf("%s[%d]", path, i), was[i], items[i]))
		}
	default:
		if was != is {
			return fmt.Errorf("%s was %v, and is %v", path, was, is)
		}
	}
	return errors.Join(faults...)
}
