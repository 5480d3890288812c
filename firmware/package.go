// Package firmware signs, reads and verifies firmware packages.
//
// A package is a manifest and the blocks of its elements. The manifest and
// every block carry an HMAC-SHA-256, and a block's covers the manifest's
// hash, its element and its position. A radio can therefore check each block
// as it arrives, and none can be moved or borrowed from another package. The
// key comes from the fleet's seed, and is in no package.
package firmware

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"keywright/internal/remedy"
	"keywright/internal/wire"
	"keywright/personality/profile"
	"keywright/serialproto/p25"
)

const (
	magic  = "KWFW"
	format = 1
)

// MaxPackageSize bounds a package's file.
const MaxPackageSize = MaxSize + 1<<20

// Package is a signed release.
type Package struct {
	Manifest Manifest
	Signed   SignedManifest
	Blocks   []Block
}

// Release is what goes into a package.
type Release struct {
	// Product defaults to Product, and Profile to the standard one.
	Product string
	Profile profile.Name
	Version Version
	// Counter follows the version where it is 0.
	Counter      Counter
	Control, DSP []byte
}

// Manifest describes the package that the release would make.
func (r Release) Manifest() (Manifest, error) {
	counter, err := r.Version.Counter()
	if err != nil {
		return Manifest{}, err
	}
	m := Manifest{
		Product:  cmp.Or(r.Product, Product),
		Profile:  cmp.Or(r.Profile, profile.Standard),
		Version:  r.Version,
		Counter:  cmp.Or(r.Counter, counter),
		Elements: []Element{elementOf(Control, r.Control)},
	}
	if r.DSP != nil {
		m.Elements = append(m.Elements, elementOf(DSP, r.DSP))
	}
	return m, m.check()
}

// Release returns what went into the package.
func (p *Package) Release() Release {
	m := p.Manifest
	r := Release{Product: m.Product, Profile: m.Profile, Version: m.Version, Counter: m.Counter}
	for position, block := range p.Blocks {
		if kind, _, _ := m.locate(position); kind == Control {
			r.Control = append(r.Control, block.Data...)
		} else {
			r.DSP = append(r.DSP, block.Data...)
		}
	}
	return r
}

// Sign makes a package.
func Sign(seed p25.Secret, r Release) (*Package, error) {
	m, err := r.Manifest()
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(m)
	if err != nil {
		return nil, err
	}
	p := &Package{Manifest: m, Signed: slices.Concat(text, sign(seed, "manifest", text))}
	for _, image := range [][]byte{r.Control, r.DSP} {
		for data := range slices.Chunk(image, BlockSize) {
			block := Block{Position: len(p.Blocks), Data: data}
			block.MAC = block.mac(seed, p.Signed, m)
			p.Blocks = append(p.Blocks, block)
		}
	}
	return p, nil
}

func elementOf(kind ElementKind, image []byte) Element {
	return Element{Kind: kind, Size: len(image), Hash: HashOf(image)}
}

// Append encodes the package as a file.
func (p *Package) Append(b []byte) []byte {
	b = wire.Append16(wire.Append16(append(b, magic...), format), len(p.Signed))
	b = append(b, p.Signed...)
	for _, block := range p.Blocks {
		b = append(append(b, block.Data...), block.MAC...)
	}
	return b
}

// Parse reads a package's file, and checks no HMAC.
func Parse(file []byte) (*Package, error) {
	r := wire.NewReader(file)
	if string(r.Bytes(len(magic))) != magic {
		return nil, fmt.Errorf("this is not a firmware package; %w", remedy.SignFirmware)
	}
	if version := r.U16(); version != format {
		return nil, fmt.Errorf(
			"the package has format %d, which is damage or a newer Keywright's; copy it again, or update Keywright",
			version)
	}
	p := &Package{Signed: r.Bytes(int(r.U16()))}
	var err error
	p.Manifest, err = p.Signed.Parse()
	if err != nil {
		return nil, err
	}
	for position := range p.Manifest.Blocks() {
		_, _, size := p.Manifest.locate(position)
		p.Blocks = append(p.Blocks, Block{Position: position, Data: r.Bytes(size), MAC: r.Bytes(macSize)})
	}
	if err := r.End(); err != nil {
		return nil, fmt.Errorf("the package is damaged: %w; copy it again", err)
	}
	return p, nil
}

// Verify checks the manifest's HMAC and every block's.
func (p *Package) Verify(seed p25.Secret) error {
	m, err := p.Signed.Verify(seed)
	if err != nil {
		return err
	}
	if len(p.Blocks) != m.Blocks() {
		return fmt.Errorf("the package has %d of its %d blocks; copy it again", len(p.Blocks), m.Blocks())
	}
	for position, block := range p.Blocks {
		block.Position = position
		if err := block.Verify(seed, p.Signed, m); err != nil {
			return err
		}
	}
	return nil
}

// Resign signs the package with a new seed, once it verifies with the old.
func (p *Package) Resign(old, seed p25.Secret) error {
	if err := p.Verify(old); err != nil {
		return err
	}
	p.Signed = slices.Concat(p.Signed.text(), sign(seed, "manifest", p.Signed.text()))
	for i, block := range p.Blocks {
		p.Blocks[i].MAC = block.mac(seed, p.Signed, p.Manifest)
	}
	return nil
}
