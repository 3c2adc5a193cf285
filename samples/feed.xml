<?xml version="1.0" encoding="UTF-8"?>
<!-- An Atom feed of made-up readings, with a default namespace, a prefixed one and embedded XHTML. -->
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:wx="urn:example:weather" xml:lang="en">
  <id>urn:example:harbour</id>
  <title>Harbour weather</title>
  <updated>2024-03-02T06:00:00Z</updated>
  <author><name>Harbour weather station</name></author>
  <entry>
    <id>urn:example:harbour:1</id>
    <title>Fog at dawn</title>
    <updated>2024-03-01T06:00:00Z</updated>
    <wx:temperature unit="°C">4.5</wx:temperature>
    <wx:wind unit="kn" wx:from="SE">3</wx:wind>
    <content type="html"><![CDATA[Visibility is <b>under 200 m</b>.]]></content>
  </entry>
  <entry>
    <id>urn:example:harbour:2</id>
    <title>Gale warning</title>
    <updated>2024-03-01T18:00:00Z</updated>
    <category term="warning"/>
    <wx:temperature unit="°C">7</wx:temperature>
    <wx:wind unit="kn" wx:from="SW">38</wx:wind>
    <content type="xhtml">
      <div xmlns="http://www.w3.org/1999/xhtml">The ferry is <strong>cancelled</strong> tonight.</div>
    </content>
  </entry>
  <entry>
    <id>urn:example:harbour:3</id>
    <title>Clear and cold</title>
    <updated>2024-03-02T06:00:00Z</updated>
    <wx:temperature unit="°C">-1.5</wx:temperature>
    <wx:wind unit="kn" wx:from="N">9</wx:wind>
    <content>Ice on the slipway.</content>
  </entry>
</feed>
