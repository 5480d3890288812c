package keyfile

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strings"

	"keywright/internal/text"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

// innerContainer has its fields in the order that KFDtool expects.
type innerContainer struct {
	XMLName         xml.Name  `xml:"InnerContainer"`
	Version         string    `xml:"version,attr"`
	Keys            []keyItem `xml:"Keys>KeyItem"`
	NextKeyNumber   int
	Groups          []groupItem `xml:"Groups>GroupItem"`
	NextGroupNumber int
}

type keyItem struct {
	ID                                  int `xml:"Id"`
	Name                                string
	ActiveKeyset                        bool
	Keyset                              int `xml:"KeysetId"`
	SLN                                 int `xml:"Sln"`
	KeyTypeAuto, KeyTypeTek, KeyTypeKek bool
	KeyID                               int `xml:"KeyId"`
	Algorithm                           int `xml:"AlgorithmId"`
	Key                                 []byte
}

type groupItem struct {
	ID   int `xml:"Id"`
	Name string
	Keys []int `xml:"Keys>int"`
}

func readInner(plain []byte, options Options) (File, error) {
	var inner innerContainer
	if xml.Unmarshal(plain, &inner) != nil {
		return File{}, ErrPassphrase
	}
	if err := checkVersion(inner.Version); err != nil {
		return File{}, err
	}
	r := reader{Options: options}
	groups := map[int][]string{}
	var names text.Names
	for _, g := range inner.Groups {
		name := names.Distinct(cmp.Or(strings.TrimSpace(g.Name), "Group"), keyloader.MaxNameLength)
		if name != g.Name {
			r.Notes = append(r.Notes, fmt.Sprintf("group %q is now %q, to make its name distinct", g.Name, name))
		}
		if len(g.Keys) == 0 {
			r.Notes = append(r.Notes, fmt.Sprintf("group %q has no keys, and was left out", name))
		}
		for _, id := range slices.Compact(slices.Sorted(slices.Values(g.Keys))) {
			groups[id] = append(groups[id], name)
		}
	}
	for i, item := range inner.Keys {
		place := fmt.Sprint("key ", i+1)
		material, err := keyloader.ParseHex(item.Key)
		if clear(item.Key); uint(item.SLN) > 0xFFFF || uint(item.KeyID) > 0xFFFF || uint(item.Algorithm) > 0xFF ||
			!item.ActiveKeyset && (item.Keyset < 1 || item.Keyset > 0xFF) {
			err = errors.New("its keyset, SLN, key ID or algorithm is out of range")
		}
		if err != nil {
			r.faults = append(r.faults, fmt.Errorf("%s: %w", place, err))
			continue
		}
		key := keyloader.Key{Name: cmp.Or(strings.TrimSpace(item.Name), fmt.Sprint("SLN ", item.SLN)), Groups: groups[item.ID], Material: material}
		key.SLN, key.KeyID, key.Algorithm = p25.SLN(item.SLN), p25.KeyID(item.KeyID), p25.Algorithm(item.Algorithm)
		if key.KEK = item.KeyTypeKek; item.KeyTypeAuto {
			key.KEK = key.SLN.IsKEK()
		}
		if !item.ActiveKeyset {
			key.Keyset = p25.Keyset(item.Keyset)
		}
		r.add(place, key)
	}
	return r.finish()
}

func newInner(keys []keyloader.Key) innerContainer {
	inner := innerContainer{Version: containerVersion, NextKeyNumber: len(keys) + 1}
	for i, key := range keys {
		auto := key.KEK == key.SLN.IsKEK()
		inner.Keys = append(inner.Keys, keyItem{
			ID: i + 1, Name: key.Name, ActiveKeyset: key.Keyset == p25.ActiveKeyset, Keyset: max(1, int(key.Keyset)),
			SLN: int(key.SLN), KeyTypeAuto: auto, KeyTypeTek: !auto && !key.KEK, KeyTypeKek: !auto && key.KEK,
			KeyID: int(key.KeyID), Algorithm: int(key.Algorithm), Key: fmt.Appendf(nil, "%X", key.Material.Reveal()),
		})
		for _, name := range key.Groups {
			g := slices.IndexFunc(inner.Groups, func(g groupItem) bool { return g.Name == name })
			if g < 0 {
				g, inner.Groups = len(inner.Groups), append(inner.Groups, groupItem{ID: len(inner.Groups) + 1, Name: name})
			}
			inner.Groups[g].Keys = append(inner.Groups[g].Keys, i+1)
		}
	}
	inner.NextGroupNumber = len(inner.Groups) + 1
	return inner
}
