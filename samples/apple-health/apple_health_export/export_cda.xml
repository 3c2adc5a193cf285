<ClinicalDocument xmlns="urn:hl7-org:v3"/>
