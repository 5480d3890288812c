package model

// Words is what people call the voice mode. A file's "clear" means analog,
// where a technician would take it for any call that is not encrypted.
func (v Voice) Words() string {
	switch v {
	case Clear:
		return "analog"
	case Digital:
		return "digital, clear"
	case Private:
		return "encrypted"
	}
	return string(v)
}

// Words is what people call the privacy.
func (p Privacy) Words() string {
	if p == Forced {
		return "secure (forced private)"
	}
	return string(p)
}

// Words is what people call the mode: its privacy if it has one, and otherwise its voice mode.
func (m Mode) Words() string {
	if m.Voice == Private && m.Privacy != "" {
		return m.Privacy.Words()
	}
	return m.Voice.Words()
}
