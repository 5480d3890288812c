package goapi

import (
	"fmt"
	"go/types"
	"slices"
	"strings"
)

// useHidden pins what a caller can do with a value whose type it cannot name:
// call it, index it, and select its fields and methods.
func (w *writer) useHidden(value subject, t types.Type) {
	t = types.Unalias(t)
	if slices.Contains(w.within, t) {
		return
	}
	w.within = append(w.within, t)
	defer func() { w.within = w.within[:len(w.within)-1] }()

	if named, ok := t.(*types.Named); ok {
		w.useFields(value, named)
		w.useMethodValues(value, named)
	}
	element := subject{label: value.label + "[]", generics: value.generics}
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		w.claimType(value, value.code, t.Elem())
	case *types.Slice:
		w.claimType(element, "&"+value.code+"[0]", t.Elem())
	case *types.Signature:
		w.useCall(value, t)
	}
}

// useCall passes a function the zero value of each parameter's type,
// and pins its results.
func (w *writer) useCall(function subject, t *types.Signature) {
	var arguments []string
	for parameter := range t.Params().Variables() {
		text, ok := w.spell(parameter.Type())
		if !ok {
			return // a caller can pass only what another call gave it
		}
		arguments = append(arguments, "*new("+text+")")
	}
	call := function.code + "(" + strings.Join(arguments, ", ")
	if t.Variadic() {
		call += "..."
	}
	call += ")"
	for i := range t.Results().Len() {
		pick := w.declarePicker(t.Results().Len(), i)
		result := subject{label: fmt.Sprintf("%s's result %d", function.label, i+1), generics: function.generics}
		w.claimType(result, pick+"("+call+")", t.Results().At(i).Type())
	}
}

// declarePicker adds a function that takes a call's results, and returns a
// pointer to one of them.
func (w *writer) declarePicker(count, index int) string {
	var names []string
	for i := range count {
		names = append(names, fmt.Sprint("R", i))
	}
	name := fmt.Sprint("pick", len(w.uses))
	code := fmt.Sprintf("func %s[%s any](%[2]s) *R%d { return nil }", name, strings.Join(names, ", "), index)
	w.uses = append(w.uses, Use{Claim: "helper " + name, code: code})
	return name
}
