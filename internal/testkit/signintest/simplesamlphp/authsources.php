<?php
$config = ['people' => ['exampleauth:UserPass']];
foreach (json_decode(file_get_contents(__DIR__ . '/settings.json'), true)['people'] as $login => $attributes) {
    $config['people']["$login:password"] = $attributes;
}
