<?xml version="1.0" encoding="utf-8"?>
<posts>
  <row Id="1" PostTypeId="1" Score="12" Title="Why does bread go stale?" Tags="|bread|storage|" />
  <row Id="2" PostTypeId="2" ParentId="1" Score="20" />
  <row Id="3" PostTypeId="1" Score="4" Title="How long does rice keep?" Tags="|rice|storage|" />
</posts>
