<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE HealthData [
<!ELEMENT HealthData (Record*)>
<!ELEMENT Record EMPTY>
]>
<HealthData locale="en_GB">
 <Record type="HKQuantityTypeIdentifierStepCount" unit="count" startDate="2024-03-01 08:00:00 +0000" value="1200"/>
 <Record type="HKQuantityTypeIdentifierHeartRate" unit="count/min" startDate="2024-03-01 08:05:00 +0000" value="72"/>
 <Record type="HKQuantityTypeIdentifierStepCount" unit="count" startDate="2024-03-01 17:30:00 +0000" value="3400"/>
 <Record type="HKQuantityTypeIdentifierStepCount" unit="count" startDate="2024-03-02 09:10:00 +0000" value="800"/>
</HealthData>
