# yaml-language-server: $schema=../docs/personality.schema.json
# A conventional radio that needs its user's password, with one protected zone.
# The passwords are in the vault, and are generated at the first write.
format: 1
name: Rangers
profile: zoned
bands: [vhf]
side_buttons: [private, monitor]
user_selects_key: true
user_edits_channels: true

keybanks:
  - {bank: 1, keys: [21, 22, 23]}

systems:
  - name: Park
    type: conventional
    keybank: 1
    channels:
      - {name: Enforcement, rx: 151.1375, tx: 159.4725, voice: private, privacy: forced, key: 1, nac: 0x4C5}
      - {name: Rescue, rx: 155.16, tx: 155.16, voice: private, privacy: selectable, key: 2}
      - {name: Grounds, rx: 151.625, tx: 151.625, voice: clear, tx_tone: D071N, rx_tone: D071N}

zones:
  - name: Secure
    protected: true
    members: [Park/Enforcement]
  - name: Daily
    members: [Park/Rescue, Park/Grounds]
