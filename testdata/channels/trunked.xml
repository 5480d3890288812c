<?xml version="1.0" encoding="UTF-8"?>
<!-- Made up for tests. It is not an export from CPS. -->
<import_export_doc>
  <Root>
    <Recset Name="Trunking System">
      <Node Name="Trunking System" ReferenceKey="Region">
        <Section Name="General">
          <Field Name="System ID">929</Field>
          <Field Name="Home WACN ID">781824</Field>
        </Section>
        <Section Name="Control Channels" Embedded="True">
          <EmbeddedRecset Name="Control Channels">
            <EmbeddedNode Name="Control Channels" ReferenceKey="CC 1">
              <EmbeddedSection Name="Control Channels">
                <Field Name="Rx Frequency (MHz)">852.162500</Field>
              </EmbeddedSection>
            </EmbeddedNode>
            <EmbeddedNode Name="Control Channels" ReferenceKey="CC 2">
              <EmbeddedSection Name="Control Channels">
                <Field Name="Rx Frequency (MHz)">851.012500</Field>
              </EmbeddedSection>
            </EmbeddedNode>
          </EmbeddedRecset>
        </Section>
      </Node>
    </Recset>
    <Recset Name="Trunking Personality">
      <Node Name="Trunking Personality" ReferenceKey="Police">
        <Section Name="Talkgroup" Embedded="True">
          <EmbeddedRecset Name="Talkgroup">
            <EmbeddedNode Name="Talkgroup" ReferenceKey="TG 1">
              <EmbeddedSection Name="Talkgroup">
                <Field Name="Talkgroup Name">PD DISP</Field>
                <Field Name="Talkgroup ID">101</Field>
                <Field Name="TG System ID">929</Field>
                <Field Name="Secure / Clear Strapping">Select</Field>
              </EmbeddedSection>
            </EmbeddedNode>
            <EmbeddedNode Name="Talkgroup" ReferenceKey="TG 2">
              <EmbeddedSection Name="Talkgroup">
                <Field Name="Talkgroup Name">Narcotics</Field>
                <Field Name="Talkgroup ID">102</Field>
                <Field Name="TG System ID">929</Field>
                <Field Name="Secure / Clear Strapping">Secure</Field>
              </EmbeddedSection>
            </EmbeddedNode>
            <EmbeddedNode Name="Talkgroup" ReferenceKey="TG 3">
              <EmbeddedSection Name="Talkgroup">
                <Field Name="Talkgroup Name">Roads</Field>
                <Field Name="Talkgroup ID">301</Field>
                <Field Name="TG System ID">929</Field>
                <Field Name="Secure / Clear Strapping">Clear</Field>
              </EmbeddedSection>
            </EmbeddedNode>
            <EmbeddedNode Name="Talkgroup" ReferenceKey="TG 4">
              <EmbeddedSection Name="Talkgroup">
                <Field Name="Talkgroup Name">Events</Field>
                <Field Name="Talkgroup ID">500</Field>
                <Field Name="TG System ID">929</Field>
                <Field Name="Secure / Clear Strapping">Clear</Field>
              </EmbeddedSection>
            </EmbeddedNode>
          </EmbeddedRecset>
        </Section>
      </Node>
    </Recset>
    <Recset Name="Zone Channel Assignment">
      <Node Name="Zone Channel Assignment" ReferenceKey="1-Patrol">
        <Section Name="Zone">
          <Field Name="Zone Name">Patrol</Field>
        </Section>
        <Section Name="Channel Assignment List" Embedded="True">
          <EmbeddedRecset Name="Channel Assignment List">
            <EmbeddedNode Name="Channel Assignment List" ReferenceKey="1">
              <EmbeddedSection Name="Channel Assignment List">
                <Field Name="Channel Type">Trk</Field>
                <Field Name="Channel Name">Main</Field>
                <Field Name="Personality">Police</Field>
                <Field Name="Trunking Talkgroup">TG 1</Field>
              </EmbeddedSection>
            </EmbeddedNode>
            <EmbeddedNode Name="Channel Assignment List" ReferenceKey="2">
              <EmbeddedSection Name="Channel Assignment List">
                <Field Name="Channel Type">Trk</Field>
                <Field Name="Channel Name">Narcotics</Field>
                <Field Name="Personality">Police</Field>
              </EmbeddedSection>
            </EmbeddedNode>
            <EmbeddedNode Name="Channel Assignment List" ReferenceKey="3">
              <EmbeddedSection Name="Channel Assignment List">
                <Field Name="Channel Type">Trk</Field>
                <Field Name="Channel Name">Regroup</Field>
                <Field Name="Personality">Police</Field>
              </EmbeddedSection>
            </EmbeddedNode>
          </EmbeddedRecset>
        </Section>
      </Node>
    </Recset>
  </Root>
</import_export_doc>
