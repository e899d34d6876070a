<?php
// SimpleSAMLphp reads Ambit's own metadata. The test's options override what that asks for.
$options = json_decode(file_get_contents(__DIR__ . '/settings.json'), true)['options'];
foreach (glob(__DIR__ . '/*.xml') as $file) {
    $entity = \SimpleSAML\Metadata\SAMLParser::parseFile($file)->getMetadata20SP();
    $metadata[$entity['entityid']] = $options + $entity;
}
