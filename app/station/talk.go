package station

import (
	"keywright/app/station/internal/ops/fleet"
	"keywright/app/station/internal/rules/keyring"
)

type (
	// Talk is who talks with which key on one SLN, among the radios in service.
	Talk = keyring.Talk
	// Side is the radios that talk with one key.
	Side = keyring.Side
	// Abilities are what a radio or a model can do with keys.
	Abilities = fleet.Abilities
	// AbilitiesOf is one radio, or else every radio of a model.
	AbilitiesOf = fleet.Subject
	// AbilitiesEdit changes abilities. What is nil stays as it is.
	AbilitiesEdit = fleet.AbilitiesEdit
)

// AuditTalk says for each SLN who talks with which key, and who cannot hear whom.
func (s *Station) AuditTalk() ([]Talk, error) { return fleet.AuditTalk(s.env()) }

// Abilities returns a radio's or a model's.
func (s *Station) Abilities(of AbilitiesOf) (Abilities, error) {
	return fleet.ReadAbilities(s.env(), of)
}

// EditAbilities changes a radio's or a model's, and returns them.
func (s *Station) EditAbilities(of AbilitiesOf, edit AbilitiesEdit) (Abilities, error) {
	if err := s.Allow(MayPlanFleet); err != nil {
		return Abilities{}, err
	}
	return fleet.EditAbilities(s.env(), of, edit)
}
