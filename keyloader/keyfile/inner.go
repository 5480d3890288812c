package keyfile

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"slices"

	"keywright/internal/markup"
	"keywright/internal/remark"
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
	if err := markup.Unmarshal(plain, &inner); err != nil {
		return File{}, unlessLimit(err, ErrPassphrase)
	}
	if err := checkVersion(inner.Version); err != nil {
		return File{}, err
	}
	r := reader{Options: options}
	groups := r.groupsByKey(inner.Groups)
	for i, item := range inner.Keys {
		place := remark.Item("key %d", i+1)
		key, err := item.key()
		clear(item.Key)
		if err != nil {
			r.fault(place, err)
			continue
		}
		key.Groups = groups[item.ID]
		r.add(place, key, Terms{})
	}
	return r.finish()
}

// groupsByKey names the groups of each key, by its ID in the container.
func (r *reader) groupsByKey(items []groupItem) map[int][]string {
	groups := map[int][]string{}
	var names text.Names
	for i, group := range items {
		place := remark.Item("group %d", i+1)
		if text.HoldsKey(group.Name) {
			r.fault(place, errGroupIsKey)
			continue
		}
		fitted := r.fit(place, group.Name)
		name := names.Distinct(cmp.Or(fitted, "Group"), keyloader.MaxNameLength)
		if name != fitted {
			r.note(place, remark.Altered, "%q is now %q, to make its name distinct", fitted, name)
		}
		if len(group.Keys) == 0 {
			r.note(place, remark.NotRead, "%q has no keys, and was left out", name)
		}
		slices.Sort(group.Keys)
		for _, id := range slices.Compact(group.Keys) {
			groups[id] = append(groups[id], name)
		}
	}
	return groups
}

func (item keyItem) key() (keyloader.Key, error) {
	hasPlace := within(item.SLN, 0, 0xFFFF) && (item.ActiveKeyset || within(item.Keyset, 1, 0xFF))
	hasIdentity := within(item.KeyID, 0, 0xFFFF) && within(item.Algorithm, 0, 0xFF)
	if !hasPlace || !hasIdentity {
		return keyloader.Key{}, errOutOfRange
	}
	material, err := keyloader.ParseHex(item.Key)
	key := keyloader.Key{Name: item.Name, KEK: item.KeyTypeKek, Material: material}
	key.SLN = p25.SLN(item.SLN)
	key.KeyID = p25.KeyID(item.KeyID)
	key.Algorithm = p25.Algorithm(item.Algorithm)
	if item.KeyTypeAuto {
		key.KEK = key.SLN.IsKEK()
	}
	if !item.ActiveKeyset {
		key.Keyset = p25.Keyset(item.Keyset)
	}
	return key, err
}

func newInner(keys []keyloader.Key) innerContainer {
	inner := innerContainer{Version: containerVersion, NextKeyNumber: len(keys) + 1}
	for i, key := range keys {
		auto := key.KEK == key.SLN.IsKEK()
		inner.Keys = append(inner.Keys, keyItem{
			ID:           i + 1,
			Name:         key.Name,
			ActiveKeyset: key.Keyset == p25.ActiveKeyset,
			Keyset:       max(1, int(key.Keyset)),
			SLN:          int(key.SLN),
			KeyTypeAuto:  auto,
			KeyTypeTek:   !auto && !key.KEK,
			KeyTypeKek:   !auto && key.KEK,
			KeyID:        int(key.KeyID),
			Algorithm:    int(key.Algorithm),
			Key:          fmt.Appendf(nil, "%X", key.Material.Reveal()),
		})
		for _, name := range key.Groups {
			group := inner.group(name)
			group.Keys = append(group.Keys, i+1)
		}
	}
	inner.NextGroupNumber = len(inner.Groups) + 1
	return inner
}

// group adds the group if need be.
func (c *innerContainer) group(name string) *groupItem {
	i := slices.IndexFunc(c.Groups, func(g groupItem) bool { return g.Name == name })
	if i < 0 {
		i = len(c.Groups)
		c.Groups = append(c.Groups, groupItem{ID: i + 1, Name: name})
	}
	return &c.Groups[i]
}
