package station

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"keywright/app/station/internal/ops/demo"
	"keywright/internal/secret"
)

// Demo is a scratch vault with simulated radios. Closing it removes it.
//
// Most of its radios stand in for other makers'. They are reached only through
// the simulator's fill port, so they show no more than an RSI and a list of keys.
type Demo struct {
	*Station
	folder string
}

// NewDemo makes the vault, with keys and a firmware package and no radio yet.
func NewDemo() (*Demo, error) {
	folder, err := os.MkdirTemp("", "keywright-demo-")
	if err != nil {
		return nil, err
	}
	s, err := Create(filepath.Join(folder, "demo.db"), secret.Random(32), "demo")
	if err != nil {
		return nil, errors.Join(err, removeTree(folder))
	}
	d := &Demo{Station: s, folder: folder}
	if err := demo.Stock(d.env()); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

// Close removes the vault and its radios.
func (d *Demo) Close() error { return errors.Join(d.Station.Close(), removeTree(d.folder)) }

// removeTree is os.RemoveAll, which needs a call that Wine lacks.
func removeTree(path string) error {
	entries, err := os.ReadDir(path)
	for _, entry := range entries {
		remove := os.Remove
		if entry.IsDir() {
			remove = removeTree
		}
		err = errors.Join(err, remove(filepath.Join(path, entry.Name())))
	}
	return errors.Join(err, os.Remove(path))
}

// Populate makes a small fleet: most radios as planned, and some with work to do.
func (d *Demo) Populate(ctx context.Context) error { return demo.Populate(ctx, d.env()) }

// Run keys simulated radios from start to end, and tells each thing that it saw.
func (d *Demo) Run(ctx context.Context, tell func(string)) error {
	return demo.RunTour(ctx, d.env(), tell)
}
