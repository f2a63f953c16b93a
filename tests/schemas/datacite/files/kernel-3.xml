<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented record with what kernel-3 writes in its own way. -->
<resource xmlns="http://datacite.org/schema/kernel-3">
  <identifier identifierType="DOI">10.5555/older</identifier>
  <creators><creator><creatorName>Müller, Zoë</creatorName></creator></creators>
  <titles><title>Cores from the île de Ré</title></titles>
  <publisher>Coastal Data Archive</publisher>
  <publicationYear>2013</publicationYear>
  <contributors>
    <contributor contributorType="Funder"><contributorName>Harbour Trust</contributorName></contributor>
    <contributor contributorType="Funder">
      <contributorName>European Commission</contributorName>
      <nameIdentifier nameIdentifierScheme="info">info:eu-repo/grantAgreement/EC/FP7/12</nameIdentifier>
    </contributor>
  </contributors>
  <geoLocations>
    <geoLocation>
      <geoLocationPoint>46.2 -1.4</geoLocationPoint>
      <geoLocationBox>46.1 -1.6 46.3 -1.2</geoLocationBox>
      <geoLocationPlace>Île de Ré</geoLocationPlace>
    </geoLocation>
  </geoLocations>
</resource>
