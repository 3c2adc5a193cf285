<?xml version="1.0" encoding="ISO-8859-1"?>
<!DOCTYPE dblp SYSTEM "dblp.dtd">
<!-- Historical papers in the format of dblp. The keys and the dates of change are made up. -->
<dblp>
<article mdate="2024-01-01" key="journals/mmp/Godel31">
<author>Kurt G&ouml;del</author>
<title>&Uuml;ber formal unentscheidbare S&auml;tze der <i>Principia Mathematica</i> und verwandter Systeme I.</title>
<year>1931</year>
<volume>38</volume>
<journal>Monatshefte Math. Phys.</journal>
</article>
<article mdate="2024-01-01" key="journals/mind/Turing50">
<author>Alan M. Turing</author>
<title>Computing Machinery and Intelligence.</title>
<year>1950</year>
<volume>59</volume>
<journal>Mind</journal>
</article>
<article mdate="2024-01-01" key="journals/cacm/BohmJ66">
<author>Corrado B&ouml;hm</author>
<author>Giuseppe Jacopini</author>
<title>Flow diagrams, Turing machines and languages with only two formation rules.</title>
<year>1966</year>
<volume>9</volume>
<journal>Commun. ACM</journal>
</article>
<inproceedings mdate="2024-01-01" key="conf/acm/Hopper52">
<author>Grace Murray Hopper</author>
<title>The education of a computer.</title>
<year>1952</year>
<booktitle>ACM National Meeting</booktitle>
</inproceedings>
<www mdate="2024-01-01" key="homepages/g/KurtGodel">
<author>Kurt G&ouml;del</author>
<title>Home Page</title>
</www>
</dblp>
