<?xml version="1.0" encoding="UTF-8"?>
<!-- A small catalogue of works in the public domain. -->
<library name="Reading Room">
  <shelf subject="fiction">
    <book id="b1" lang="en">
      <title>Frankenstein</title>
      <author>Mary Shelley</author>
      <year>1818</year>
      <note>Subtitled <em>The Modern Prometheus</em>, and first published anonymously.</note>
    </book>
    <book id="b2" lang="fr">
      <title>Les Misérables</title>
      <author>Victor Hugo</author>
      <year>1862</year>
    </book>
    <book id="b3" lang="en">
      <title>Crime and Punishment</title>
      <original lang="ru">Преступление и наказание</original>
      <author>Fyodor Dostoevsky</author>
      <translator>Constance Garnett</translator>
      <year>1866</year>
    </book>
    <book id="b4" lang="ja">
      <title>吾輩は猫である</title>
      <author>夏目漱石</author>
      <year>1905</year>
      <note>Known in English as <cite>I Am a Cat</cite>.</note>
    </book>
    <book id="b5" lang="de">
      <title>Kinder- und Hausmärchen</title>
      <author>Jacob Grimm</author>
      <author>Wilhelm Grimm</author>
      <year>1812</year>
    </book>
  </shelf>
  <shelf subject="science">
    <book id="b6" lang="en">
      <title>On the Origin of Species</title>
      <author>Charles Darwin</author>
      <year>1859</year>
      <note>Its <em>only</em> illustration is a tree.</note>
    </book>
    <shelf subject="mathematics &amp; computing">
      <book id="b7" lang="en">
        <title>Sketch of the Analytical Engine</title>
        <original lang="fr">Notions sur la machine analytique de M. Charles Babbage</original>
        <author>Luigi Menabrea</author>
        <translator>Ada Lovelace</translator>
        <year>1842</year>
        <note>The translator's <cite>Note <em>G</em></cite> computes the Bernoulli numbers.</note>
      </book>
      <book id="b8" lang="la">
        <title>Disquisitiones Arithmeticae</title>
        <author>Carl Friedrich Gauß</author>
        <year>1801</year>
        <note>Introduces the sign ≡ for congruence.</note>
      </book>
    </shelf>
  </shelf>
</library>
