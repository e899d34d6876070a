<?php
$settings = json_decode(file_get_contents(__DIR__ . '/settings.json'), true);
$metadata[$settings['url']] = ['host' => '__DEFAULT__', 'privatekey' => 'key.pem', 'certificate' => 'certificate.pem', 'auth' => 'people'] + $settings['options'];
