package keyfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"keywright/internal/table"
	"keywright/keyloader"
	"keywright/serialproto/p25"
)

var (
	name      = &table.Column{Name: "Name", Aliases: []string{"Key name"}}
	keyset    = &table.Column{Name: "Keyset", Aliases: []string{"Keyset ID"}}
	sln       = &table.Column{Name: "SLN", Aliases: []string{"CKR", "SLN/CKR", "CKR/SLN"}, Required: true}
	keyID     = &table.Column{Name: "Key ID", Aliases: []string{"KID"}, Required: true}
	algorithm = &table.Column{Name: "Algorithm", Aliases: []string{"ALGID", "Algorithm ID", "Algo"}, Required: true}
	material  = &table.Column{Name: "Key", Required: true}
	group     = &table.Column{Name: "Group", Aliases: []string{"Groups"}}

	layout = table.Layout{Columns: []*table.Column{name, keyset, sln, keyID, algorithm, material, group}}
)

// IsTable reports whether a file is a table of keys.
func IsTable(data []byte) bool {
	t, _ := table.Read(data, layout)
	return t != nil
}

// ReadTable reads CSV or xlsx, and lists every bad row.
func ReadTable(data []byte, options Options) (File, error) {
	t, err := table.Read(data, layout)
	if t == nil {
		return File{}, err
	}
	r := reader{Options: options, File: File{Notes: t.Notes}}
	if err != nil {
		r.faults.Add(err)
	}
	for _, row := range t.Rows {
		if key, err := readRow(row); err != nil {
			key.Material.Wipe()
			r.faults.Add(err)
		} else {
			r.add(fmt.Sprint("row ", row.Number), key)
		}
	}
	return r.finish()
}

func readRow(row table.Row) (keyloader.Key, error) {
	place, slnErr := row.Int(sln, 0, 0xFFFF)
	id, idErr := row.Int(keyID, 0, 0xFFFF)
	key := keyloader.Key{Name: cmp.Or(row.Text(name), fmt.Sprint("SLN ", place)), Groups: row.List(group)}
	key.SLN, key.KeyID, key.KEK = p25.SLN(place), p25.KeyID(id), p25.SLN(place).IsKEK()
	var keysetErr, algorithmErr, materialErr error
	if cell := row.Text(keyset); cell != "" && !strings.EqualFold(cell, "active") {
		var n int
		n, keysetErr = row.Int(keyset, 1, 0xFF)
		key.Keyset = p25.Keyset(n)
	}
	key.Algorithm, algorithmErr = readAlgorithm(row)
	key.Material, materialErr = readMaterial(row, key.Algorithm)
	return key, errors.Join(keysetErr, slnErr, idErr, algorithmErr, materialErr)
}

func readAlgorithm(row table.Row) (p25.Algorithm, error) {
	cell := row.Text(algorithm)
	if n, err := table.ParseInt(cell, row.IsHex(algorithm)); err == nil && (row.IsHex(algorithm) || strings.HasPrefix(strings.ToLower(cell), "0x")) {
		cell = fmt.Sprintf("%#x", n)
	} else if err == nil {
		cell = fmt.Sprint(n)
	}
	id, err := p25.ParseAlgorithm(cell)
	if err != nil {
		return 0, row.Fault(algorithm, err)
	}
	return id, nil
}

var allDigits = regexp.MustCompile(`^\d+$`)

func readMaterial(row table.Row, a p25.Algorithm) (p25.Secret, error) {
	cell := strings.TrimPrefix(row.Text(material), "'")
	if allDigits.MatchString(cell) && len(cell) < 2*a.KeySize() {
		return p25.Secret{}, row.Fault(material, fmt.Errorf(
			"the key has %d of its %d digits and no letters, so a spreadsheet may have made a number of it and dropped leading zeros; format the column as text, and enter the key again",
			len(cell), 2*a.KeySize()))
	}
	key, err := keyloader.ParseHex([]byte(cell))
	if err != nil {
		return key, row.Fault(material, err)
	}
	return key, nil
}
