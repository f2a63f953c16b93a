<?xml version="1.0" encoding="UTF-8"?>
<batch xmlns="urn:doi-ra:batch:1.0">
  <head>
    <batchId>example-2</batchId>
    <timestamp>20261218090000</timestamp>
    <depositor>
      <name>Example Press</name>
    </depositor>
  </head>

  <record>
    <url>https://press.example.org/articles/ponds</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/ponds.2026</referentDoiName>
      <primaryReferentType>Creation</primaryReferentType>
      <referentCreation>
        <name primaryLanguage="en"><value>CO2 uptake by Lemna minor in garden ponds</value><type>PrincipalTitle</type></name>
        <structuralType>Abstraction</structuralType>
        <mode>Visual</mode>
        <character>Language</character>
        <type>JournalArticle</type>
        <principalAgent>
          <name><value>Example, Zoë</value><type>PrincipalName</type></name>
          <role>Author</role>
        </principalAgent>
        <principalAgent>
          <name><value>Sample, José</value><type>PrincipalName</type></name>
          <role>Author</role>
        </principalAgent>
        <linkedCreation>
          <name><value>Journal of Examples</value><type>PrincipalTitle</type></name>
          <referentCreationRole>Part</referentCreationRole>
        </linkedCreation>
        <creationDate><date>2026-03-01</date></creationDate>
      </referentCreation>
    </kernelMetadata>
    <details>
      <title>CO<sub>2</sub> uptake by <i>Lemna minor</i> in garden ponds</title>
      <abstract language="en">
        <p>Duckweed took up 10<sup>3</sup> g of CO<sub>2</sub> a pond.</p>
        <p>Shade halved it.</p>
      </abstract>
      <abstract language="fr" kind="plain-language">Les lentilles d’eau piègent du carbone.</abstract>

      <!-- `agent` counts the kernel's principal agents from 1. -->
      <affiliation agent="1 2" ror="https://ror.org/02mhbdp94" department="Biology">Universidad de los Andes</affiliation>
      <affiliation agent="2">Example Botanic Garden</affiliation>

      <subject>duckweed</subject>
      <subject scheme="MeSH" code="D002245">Carbon Dioxide</subject>

      <licences>
        <licence start="2026-03-01">https://creativecommons.org/licenses/by/4.0/</licence>
      </licences>
      <funding>
        <funder name="National Science Foundation" id="https://doi.org/10.13039/100000001">
          <award>EX-1234</award>
        </funder>
      </funding>
      <references>
        <reference doi="10.1126/science.169.3946.635"/>
        <reference>Frank, H. S. (1970). The structure of ordinary water. <i>Science</i>, 169, 635.</reference>
        <reference key="frank" author="Frank" journal="Science" year="1970" volume="169" page="635"/>
      </references>
    </details>
  </record>

  <record>
    <url>https://press.example.org/articles/ponds-correction</url>
    <kernelMetadata xmlns="http://www.doi.org/2010/DOISchema">
      <referentDoiName>10.5555/ponds.2026.c1</referentDoiName>
      <primaryReferentType>Creation</primaryReferentType>
      <referentCreation>
        <name><value>Correction: the mass of duckweed in garden ponds</value><type>PrincipalTitle</type></name>
        <structuralType>Abstraction</structuralType>
        <mode>Visual</mode>
        <character>Language</character>
        <type>JournalArticle</type>
        <principalAgent>
          <name><value>Example Press</value><type>PrincipalName</type></name>
          <role>Publisher</role>
        </principalAgent>
      </referentCreation>
    </kernelMetadata>
    <details>
      <updates>
        <update type="correction" date="2026-06-15">10.5555/ponds.2026</update>
      </updates>
    </details>
  </record>
</batch>
