<?xml version="1.0" encoding="UTF-8"?>
<!-- A film, a recording from it, the recording's composition, and their parties.
     The works, the names and the identifiers are placeholders. -->
<batch xmlns="urn:doi-ra:batch:1.0">
  <head>
    <batchId>music-and-film-1</batchId>
    <timestamp>20261218090000</timestamp>
    <depositor><name>Example Studio</name></depositor>
  </head>

  <record>
    <url>https://studio.example.org/films/low-tide</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/film/low-tide</referentDoiName>
      <primaryReferentType>Creation</primaryReferentType>
      <referentCreation>
        <name><value>Low Tide</value><type>PrincipalTitle</type></name>
        <identifier><nonUriValue>0000-000A-BC12-0000-C</nonUriValue><type>ISAN</type></identifier>
        <structuralType>Abstraction</structuralType>
        <mode>Audio</mode>
        <mode>Visual</mode>
        <character>Image</character>
        <character>Language</character>
        <character>Music</character>
        <type>Film</type>
        <principalAgent>
          <name><value>Example, Dana</value><type>PrincipalName</type></name>
          <identifier><nonUriValue>10.5555/party/dana-example</nonUriValue><type>DOI</type></identifier>
          <role>Director</role>
        </principalAgent>
        <principalAgent>
          <name><value>Sample, Alex</value><type>PrincipalName</type></name>
          <role>Actor</role>
        </principalAgent>
        <principalAgent>
          <name><value>Specimen, Chris</value><type>PrincipalName</type></name>
          <identifier><nonUriValue>10.5555/party/chris-specimen</nonUriValue><type>DOI</type></identifier>
          <role>Composer</role>
        </principalAgent>
        <principalAgent>
          <name><value>Example Studio</value><type>PrincipalName</type></name>
          <identifier><nonUriValue>10.5555/party/example-studio</nonUriValue><type>DOI</type></identifier>
          <role>ProductionCompany</role>
        </principalAgent>
        <principalAgent>
          <name><value>Example Studio</value><type>PrincipalName</type></name>
          <identifier><nonUriValue>10.5555/party/example-studio</nonUriValue><type>DOI</type></identifier>
          <role>Publisher</role>
        </principalAgent>
        <language>en</language>
        <creationDate><date>2019-03-08</date><creationDateType>ReleaseDate</creationDateType></creationDate>
      </referentCreation>
    </kernelMetadata>
  </record>

  <record>
    <url>https://studio.example.org/music/harbour-song</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/composition/harbour-song</referentDoiName>
      <primaryReferentType>Creation</primaryReferentType>
      <referentCreation>
        <name><value>Harbour Song</value><type>PrincipalTitle</type></name>
        <identifier><nonUriValue>T-900.000.001-1</nonUriValue><type>ISWC</type></identifier>
        <structuralType>Abstraction</structuralType>
        <mode>Audio</mode>
        <character>Music</character>
        <character>Language</character>
        <type>MusicalComposition</type>
        <principalAgent>
          <name><value>Specimen, Chris</value><type>PrincipalName</type></name>
          <identifier><nonUriValue>10.5555/party/chris-specimen</nonUriValue><type>DOI</type></identifier>
          <role>Composer</role>
        </principalAgent>
        <principalAgent>
          <name><value>Example, Dana</value><type>PrincipalName</type></name>
          <identifier><nonUriValue>10.5555/party/dana-example</nonUriValue><type>DOI</type></identifier>
          <role>Lyricist</role>
        </principalAgent>
        <principalAgent>
          <name><value>Example Music</value><type>PrincipalName</type></name>
          <role>MusicPublisher</role>
        </principalAgent>
        <creationDate><date>2018</date><creationDateType>PublicationDate</creationDateType></creationDate>
      </referentCreation>
    </kernelMetadata>
  </record>

  <record>
    <url>https://studio.example.org/recordings/harbour-song</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/recording/harbour-song</referentDoiName>
      <primaryReferentType>Creation</primaryReferentType>
      <referentCreation>
        <name><value>Harbour Song</value><type>PrincipalTitle</type></name>
        <identifier><nonUriValue>ZZ-EXA-19-00001</nonUriValue><type>ISRC</type></identifier>
        <structuralType>Digital</structuralType>
        <mode>Audio</mode>
        <character>Music</character>
        <character>Language</character>
        <type>SoundRecording</type>
        <principalAgent>
          <name><value>The Example Quartet</value><type>PrincipalName</type></name>
          <role>Performer</role>
        </principalAgent>
        <principalAgent>
          <name><value>Specimen, Chris</value><type>PrincipalName</type></name>
          <identifier><nonUriValue>10.5555/party/chris-specimen</nonUriValue><type>DOI</type></identifier>
          <role>Producer</role>
        </principalAgent>
        <principalAgent>
          <name><value>Example Records</value><type>PrincipalName</type></name>
          <role>RecordLabel</role>
        </principalAgent>
        <creationDate><date>2019-02-01</date><creationDateType>ReleaseDate</creationDateType></creationDate>
      </referentCreation>
    </kernelMetadata>
    <relation relator="IsRecordingOf">10.5555/composition/harbour-song</relation>
    <relation relator="IsPartOf">10.5555/film/low-tide</relation>
  </record>

  <record>
    <url>https://studio.example.org/people/dana-example</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/party/dana-example</referentDoiName>
      <primaryReferentType>Party</primaryReferentType>
      <referentParty>
        <name><value>Example, Dana</value><type>PrincipalName</type></name>
        <structuralType>Individual</structuralType>
        <associatedRole>Director</associatedRole>
        <associatedRole>Lyricist</associatedRole>
        <dateOfBirthOrFormation><value>1971-04-12</value></dateOfBirthOrFormation>
        <associatedTerritory>IE</associatedTerritory>
      </referentParty>
    </kernelMetadata>
  </record>

  <record>
    <url>https://studio.example.org/people/chris-specimen</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/party/chris-specimen</referentDoiName>
      <primaryReferentType>Party</primaryReferentType>
      <referentParty>
        <name><value>Specimen, Chris</value><type>PrincipalName</type></name>
        <structuralType>Individual</structuralType>
        <associatedRole>Composer</associatedRole>
        <associatedRole>Producer</associatedRole>
        <dateOfBirthOrFormation proximity="Circa"><value>1940-01-01</value></dateOfBirthOrFormation>
        <dateOfDeathOrDissolution><value>2021-11-30</value></dateOfDeathOrDissolution>
        <associatedTerritory>GB</associatedTerritory>
        <associatedTerritory>NZ</associatedTerritory>
      </referentParty>
    </kernelMetadata>
  </record>

  <record>
    <url>https://studio.example.org/about</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/party/example-studio</referentDoiName>
      <primaryReferentType>Party</primaryReferentType>
      <referentParty>
        <name><value>Example Studio</value><type>PrincipalName</type></name>
        <structuralType>Organization</structuralType>
        <associatedRole>FilmStudio</associatedRole>
        <dateOfBirthOrFormation><value>1998-06-01</value></dateOfBirthOrFormation>
        <associatedTerritory>IE</associatedTerritory>
      </referentParty>
    </kernelMetadata>
  </record>
</batch>
