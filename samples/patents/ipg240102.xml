<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE us-patent-grant SYSTEM "us-patent-grant.dtd" [ ]>
<us-patent-grant>
<us-bibliographic-data-grant>
<publication-reference><document-id><doc-number>00000001</doc-number></document-id></publication-reference>
<invention-title>Folding ladder</invention-title>
</us-bibliographic-data-grant>
</us-patent-grant>
<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE us-patent-grant SYSTEM "us-patent-grant.dtd" [ ]>
<us-patent-grant>
<us-bibliographic-data-grant>
<publication-reference><document-id><doc-number>00000002</doc-number></document-id></publication-reference>
<invention-title>Kettle with two spouts</invention-title>
</us-bibliographic-data-grant>
</us-patent-grant>
