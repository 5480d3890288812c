package demo

import (
	"context"
	"path/filepath"

	"keywright/app/station/internal/base"
	"keywright/app/station/internal/ops/air"
	"keywright/serialproto/p25"
)

// demoDispatch is a talkgroup that the demo's personality has as forced private.
const demoDispatch p25.TalkgroupID = 101

// listen records a call of one radio and a slip into the clear by another, and imports both.
func listen(ctx context.Context, env base.Env, talker string, slipping p25.UnitID) (air.Imported, error) {
	radio, err := env.Sims.Any(talker)
	if err != nil {
		return air.Imported{}, err
	}
	if err := radio.Panel.Speak(); err != nil {
		return air.Imported{}, err
	}
	env.Sims.Air().SpeakClear(slipping, demoDispatch)
	folder := filepath.Join(filepath.Dir(env.Vault.Path()), "recordings")
	if _, err := env.Sims.Air().WriteRecordings(folder); err != nil {
		return air.Imported{}, err
	}
	return air.ImportFiles(ctx, env, air.Import{Paths: []string{folder}})
}

// onTheAir has alpha talk as it should, and one of the keying line's radios slip.
func (t tour) onTheAir(ctx context.Context) error {
	imported, err := listen(ctx, t.env, "alpha", lineRadios[0].id)
	if err != nil {
		return err
	}
	t.say("A receiver records the air as SDRTrunk would, and the vault imports that.")
	for _, f := range imported.Findings {
		t.say("%s: %s: %s.", f.Radio, f.Kind, f.Words())
	}
	return nil
}
