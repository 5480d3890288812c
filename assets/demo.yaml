format: 1
name: Valley patrol
profile: standard
bands: [vhf, 700-800]
side_buttons: [private, key-index]

keybanks:
  - bank: 1
    name: Police
    keys: [21, 22]
  - bank: 2
    name: Mutual aid
    keys: [23]

systems:
  - name: Valley
    type: trunked
    keybank: 1
    control_channels: [851.0375, 852.2125]
    groups:
      - {name: Dispatch, id: 101, voice: private, privacy: forced, key: 1}
      - {name: Tactical, id: 102, voice: private, privacy: selectable, key: 2}
      - {name: Records, id: 103, voice: private, privacy: forced, key: 1}
      - {name: Events, id: 210, voice: digital}
      - {name: Public works, id: 301, voice: digital}
    individuals:
      - {name: Watch desk, id: 7000, voice: private, privacy: forced, key: 1}
  - name: Direct
    type: conventional
    keybank: 2
    channels:
      - {name: VCALL10, rx: 155.7525, tx: 155.7525, voice: clear, tx_tone: "156.7", rx_tone: "156.7"}
      - {name: Fireground, rx: 154.28, tx: 154.28, voice: private, privacy: selectable, key: 1, nac: 0x293}
      - {name: Weather, rx: 162.55, voice: clear, bandwidth: wide}

zones:
  - name: Patrol
    members: [Valley/Dispatch, Valley/Tactical, Valley/Records, Valley/Events]
  - name: Mutual aid
    members: [Direct/VCALL10, Direct/Fireground, Direct/Weather, Valley/Public works]
