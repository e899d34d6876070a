<?php
// The test writes settings.json, the key and the service providers' metadata beside this file.
$settings = json_decode(file_get_contents(__DIR__ . '/settings.json'), true);
$config = [
    'baseurlpath' => $settings['url'] . '/',
    'certdir' => __DIR__, 'tempdir' => __DIR__, 'metadatadir' => __DIR__, 'session.phpsession.savepath' => __DIR__,
    'secretsalt' => 'the-salt-of-the-tests', 'technicalcontact_email' => 'na@example.org', 'timezone' => 'UTC',
    'logging.handler' => 'errorlog', 'admin.checkforupdates' => false, 'session.cookie.secure' => false,
    'enable.saml20-idp' => true,
    'module.enable' => ['exampleauth' => true, 'core' => true, 'saml' => true],
];
