package personality

import (
	"encoding/json"
	"reflect"

	"keywright/personality/internal/field"
	"keywright/personality/model"
)

type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        []string           `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Minimum     *int               `json:"minimum,omitempty"`
	Maximum     uint64             `json:"maximum,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Required    []string           `json:"required,omitempty"`
	Additional  *bool              `json:"additionalProperties,omitempty"`
}

// Schema returns a JSON Schema of the YAML, for editors. It knows the fields
// and their types; only Check knows the rules between them.
func Schema() ([]byte, error) {
	s := schemaOf(reflect.TypeFor[model.Personality]())
	s.Dialect = "http://json-schema.org/draft-07/schema#"
	s.Title = "Keywright personality"
	s.Properties["name"].Description = "The name under which the vault keeps its revisions."
	text, err := json.MarshalIndent(s, "", "  ")
	return append(text, '\n'), err
}

func schemaOf(t reflect.Type) *schema {
	switch {
	case t == reflect.TypeFor[model.Hertz]():
		return &schema{Type: []string{"number"}}
	case t == reflect.TypeFor[model.Tone]():
		return &schema{Type: []string{"string", "number"}}
	case t.Kind() == reflect.Pointer:
		return schemaOf(t.Elem())
	case t.Kind() == reflect.String:
		return &schema{Type: []string{"string"}, Enum: model.Choices(t)}
	case t.Kind() == reflect.Bool:
		return &schema{Type: []string{"boolean"}}
	case t.Kind() == reflect.Slice:
		return &schema{Type: []string{"array"}, Items: schemaOf(t.Elem())}
	case t.Kind() != reflect.Struct:
		return &schema{Type: []string{"integer"}, Minimum: new(0), Maximum: 1<<min(t.Bits(), 31) - 1}
	}
	s := &schema{Type: []string{"object"}, Properties: map[string]*schema{}, Additional: new(false)}
	for _, f := range field.Of(t) {
		s.Properties[f.Name] = schemaOf(f.Type)
		s.Properties[f.Name].Description = descriptions[f.Name]
		if !f.Optional {
			s.Required = append(s.Required, f.Name)
		}
	}
	return s
}

// descriptions are by the name of the field, wherever it is.
var descriptions = map[string]string{
	"format":              "The version of this format: 1.",
	"profile":             "The kind of radio.",
	"bands":               "The bands that the radios cover.",
	"hang_time":           "Seconds after a private call in which a reply is private, from 0 to 60. Default 3.",
	"timeout_timer":       "The longest transmission, from 10 to 600 seconds. Default 60.",
	"side_buttons":        "What each side button does, from the top.",
	"user_selects_key":    "The user may choose the transmit key from the keybank.",
	"user_edits_channels": "The user may retune channels outside protected zones.",
	"fill_port":           "What the standard key fill port accepts. Default open.",
	"tamper":              "Erase keys on tamper. Changing it erases all keys. Default: as the radio is.",
	"single_key": "Use one traffic key for every private entry. " +
		"Changing it erases all keys. Default: as the radio is.",
	"rekey":         "Accept rekeying over the air. Default: as the radio is.",
	"keys":          "SLNs. Index 1 is the first.",
	"keybank":       "The keybank of its private entries.",
	"default_voice": "The mode for individuals who have no entry. Default digital.",
	"default_key":   "Their key, if that mode is private.",
	"privacy":       "Whether the user may switch a private entry's encryption off.",
	"key":           "A private entry's index in its system's keybank, from 1.",
	"algorithm":     "The only algorithm that a private entry sends in. Default any.",
	"rx":            "The receive frequency, in MHz.",
	"tx":            "The transmit frequency, in MHz. Without it the channel is receive-only.",
	"tx_tone":       "Such as 156.7, D071N or D071I.",
	"nac":           "The network access code. Default 0x293.",
	"bandwidth":     "Default narrow.",
	"power":         "Default high.",
	"protected":     "The zone password guards it, and the whole personality.",
	"wacn":          "A trunked system's WACN, such as 0xBEE00.",
	"system_id":     "A trunked system's ID, such as 0x3A1.",
	"receive_only":  "The radio does not transmit on this talkgroup.",
	"talkgroup":     "The one talkgroup that a digital channel sends and hears. Without it the channel hears all.",
	"scan_list":     "The name of the scan list that is scanned in this zone.",
	"priority":      "The member whose calls interrupt the others'.",
	"members":       "Entries, each as System/Name.",
}
