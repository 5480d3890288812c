<?xml version="1.0" encoding="UTF-8"?>
<import_export_doc>
  <Root>
    <Recset Name="Conventional Personality">
      <Node Name="Conventional Personality" ReferenceKey="Analog">
        <Section Name="Options">
          <Field Name="Receive Only Personality">False</Field>
          <Field Name="Rx Voice / Signal Type">Non-ASTRO</Field>
          <Field Name="Tx Voice / Signal Type">Non-ASTRO</Field>
          <Field Name="Transmit Power Level">High</Field>
          <Field Name="Voice\Secure / Clear Strapping">Clear</Field>
          <Field Name="Voice\Key Select">Patrol key</Field>
        </Section>
        <Section Name="Frequency Options" Embedded="True">
          <EmbeddedRecset Name="Frequency Options">
            <EmbeddedNode Name="Frequency Options" ReferenceKey="Fire pair">
              <EmbeddedSection Name="Frequency Options">
                <Field Name="Rx / TA Frequency (MHz)">154.430000</Field>
                <Field Name="Tx Frequency (MHz)">153.830000</Field>
                <Field Name="Tx Network ID">659</Field>
                <Field Name="Rx / TA  Network ID">659</Field>
                <Field Name="Tx Squelch Type">PL</Field>
                <Field Name="Tx PL Freq">131.8</Field>
                <Field Name="Rx / TA Squelch Type">DPL</Field>
                <Field Name="Rx / TA PL Freq">67.0</Field>
                <Field Name="Rx / TA DPL Code">071</Field>
                <Field Name="Rx / TA DPL Invert">True</Field>
                <Field Name="Tx Deviation / Channel Spacing">2.5 kHz / 12.5 kHz</Field>
              </EmbeddedSection>
            </EmbeddedNode>
          </EmbeddedRecset>
        </Section>
      </Node>
      <Node Name="Conventional Personality" ReferenceKey="Digital">
        <Section Name="Options">
          <Field Name="Receive Only Personality">False</Field>
          <Field Name="Rx Voice / Signal Type">ASTRO</Field>
          <Field Name="Tx Voice / Signal Type">ASTRO</Field>
          <Field Name="Transmit Power Level">Low</Field>
          <Field Name="Voice\Secure / Clear Strapping">Clear</Field>
          <Field Name="Voice\Key Select">Patrol key</Field>
        </Section>
        <Section Name="Frequency Options" Embedded="True">
          <EmbeddedRecset Name="Frequency Options">
            <EmbeddedNode Name="Frequency Options" ReferenceKey="Tac pair">
              <EmbeddedSection Name="Frequency Options">
                <Field Name="Rx / TA Frequency (MHz)">460.125000</Field>
                <Field Name="Tx Frequency (MHz)">465.125000</Field>
                <Field Name="Tx Network ID">929</Field>
                <Field Name="Rx / TA  Network ID">929</Field>
                <Field Name="Tx Deviation / Channel Spacing">2.5 kHz / 12.5 kHz</Field>
              </EmbeddedSection>
            </EmbeddedNode>
          </EmbeddedRecset>
        </Section>
      </Node>
    </Recset>
    <Recset Name="Zone Channel Assignment">
      <Node Name="Zone Channel Assignment" ReferenceKey="1-Main">
        <Section Name="Zone">
          <Field Name="Zone Name">Main</Field>
          <Field Name="Protected Zone">False</Field>
        </Section>
        <Section Name="Channel Assignment List" Embedded="True">
          <EmbeddedRecset Name="Channel Assignment List">
            <EmbeddedNode Name="Channel Assignment List" ReferenceKey="1-Fire">
              <EmbeddedSection Name="Channel Assignment List">
                <Field Name="Channel Type">Cnv</Field>
                <Field Name="Channel Name">Fire</Field>
                <Field Name="Personality">Analog</Field>
                <Field Name="Conventional Frequency Option">Fire pair</Field>
              </EmbeddedSection>
            </EmbeddedNode>
            <EmbeddedNode Name="Channel Assignment List" ReferenceKey="2-Tac">
              <EmbeddedSection Name="Channel Assignment List">
                <Field Name="Channel Type">Cnv</Field>
                <Field Name="Channel Name">Tac</Field>
                <Field Name="Personality">Digital</Field>
                <Field Name="Conventional Frequency Option">Tac pair</Field>
              </EmbeddedSection>
            </EmbeddedNode>
          </EmbeddedRecset>
        </Section>
      </Node>
    </Recset>
  </Root>
</import_export_doc>
