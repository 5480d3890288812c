package personalities

import (
	"errors"
	"strings"

	"keywright/app/gui/internal/ui"
	"keywright/personality/model"
)

// shownAs is a field's value as the grid shows it, which for a mode is not as the YAML has it.
func shownAs(field, stored string) string {
	switch field {
	case "voice", "default_voice":
		return ui.Sentence(model.Voice(stored).Words())
	case "privacy":
		return ui.Sentence(model.Privacy(stored).Words())
	}
	return stored
}

// storedAs undoes shownAs for one of a field's choices. It leaves other text as it is.
func storedAs(field, typed string, choices []string) (string, error) {
	typed = strings.TrimSpace(typed)
	for _, choice := range choices {
		if strings.EqualFold(typed, shownAs(field, choice)) {
			return choice, nil
		}
		if choice == string(model.Clear) && strings.EqualFold(typed, choice) {
			return "", errors.New(`"clear" could mean two modes; choose "Analog" or "Digital, clear"`)
		}
	}
	return typed, nil
}
