package roster

import (
	"strings"

	"keywright/store"
)

var deviceKinds = []store.DeviceKind{store.Console, store.Recorder, store.KeyLoader}

// kindWords has the last word of what lists call each kind. A radio has none.
var kindWords = map[string]store.DeviceKind{
	"radio": "", "portable": "", "mobile": "", "handheld": "", "station": "", "base": "",
	"console": store.Console, "consolette": store.Console,
	"recorder": store.Recorder, "logger": store.Recorder,
	"loader": store.KeyLoader, "keyloader": store.KeyLoader, "kvl": store.KeyLoader,
}

// parseKind leaves words that it does not know for Check to refuse.
func parseKind(words string) (store.DeviceKind, error) {
	last := words[strings.LastIndexAny(words, " -")+1:]
	if kind, isKnown := kindWords[strings.ToLower(last)]; isKnown {
		return kind, nil
	}
	return store.DeviceKind(words), nil
}

func kindAt(at locator[store.DeviceKind]) fieldValue {
	format := func(kind store.DeviceKind) string { return string(kind) }
	return typedValue[store.DeviceKind]{at: at, equal: isEqual[store.DeviceKind], format: format, parse: parseKind}
}
