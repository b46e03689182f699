/** For the help and the reference. A test checks that every command has some, and that they parse. */
export const examples: Record<string, string[]> = {
  colony: [
    'colony spawn fix-login --prompt "Fix the login redirect"',
    'colony inbox # what the agents ask of you',
    'colony diff fix-login # what this one has changed',
    'colony merge fix-login # one commit on your branch',
    'colony # all of it, full screen',
  ],

  'colony spawn': [
    'colony spawn # of the repository that you are in',
    'colony spawn fix-login --prompt "Fix the login redirect"',
    'colony spawn search --agent codex --prompt - < task.md',
    'colony spawn faster --attempts 3 --prompt "Speed up the build"',
  ],
  'colony list': ['colony list', 'colony list --removed', "colony list --json | jq -r '.[].name'"],
  'colony show': [
    'colony show fix-login',
    'cd "$(colony show fix-login --json | jq -r .workspace)"',
  ],
  'colony start': ['colony start fix-login'],
  'colony restore': [
    'colony restore fix-login',
    'colony restore 3f9a1c07b2de --as first-try # an id from list --removed',
  ],
  'colony rename': ['colony rename app-2 fix-login'],
  'colony restart': [
    'colony restart fix-login',
    'colony restart fix-login web # only this service',
  ],
  'colony stop': ['colony stop fix-login'],
  'colony rm': ['colony rm fix-login'],
  'colony wait': [
    'colony wait fix-login # until it is running',
    'colony wait fix-login --for idle --timeout 600',
  ],
  'colony rebuild': ['colony rebuild'],
  'colony gc': ['colony gc --dry-run', 'colony gc # asks before it drops unmerged work'],

  'colony exec': [
    'colony exec fix-login -- npm test',
    "colony exec fix-login -- sh -c 'echo $COLONY_NAME'",
    'colony exec -- npm test # in its workspace',
  ],
  'colony logs': ['colony logs fix-login', 'colony logs fix-login web -f'],
  'colony open': ['colony open fix-login', 'colony open fix-login 8080'],
  'colony forward': [
    'colony forward fix-login 5432:15432 # its 5432 is your 15432',
    'colony forward fix-login 5432 --stop',
  ],
  'colony attach': [
    'colony attach fix-login',
    'colony attach fix-login --terminal tests -- npm test -- --watch',
  ],
  'colony terminals': ['colony terminals fix-login', 'colony terminals fix-login --close tests'],

  'colony agents': ['colony agents'],
  'colony prompt': [
    'colony prompt fix-login "Add a test for it"',
    'npm test 2>&1 | colony prompt fix-login -',
    'colony prompt "Add a test for it" # in its workspace',
  ],
  'colony interrupt': ['colony interrupt fix-login'],
  'colony transcript': ['colony transcript fix-login', 'colony transcript fix-login --from 40'],
  'colony inbox': ['colony inbox', 'colony inbox --clear'],
  'colony approve': ['colony approve 3f9a2c', 'colony approve 3f9a2c --always'],
  'colony deny': ['colony deny 3f9a2c --reason "Use the staging database"'],
  'colony answer': [
    'colony answer 3f9a2c 2 # the second option',
    'colony answer 3f9a2c 1,3 "In blue" # two questions',
  ],
  'colony search': ['colony search redirect loop', 'colony search timeout --project . --limit 5'],
  'colony usage': ['colony usage --since 7d', 'colony usage fix-login # turn by turn'],
  'colony notes': ['colony notes migrations', 'colony notes --delete 4'],
  'colony mcp': ['claude mcp add colony -- colony mcp'],

  'colony diff': [
    'colony diff fix-login --stat',
    'colony diff fix-login src --from 2 # in src, since checkpoint 2',
    'colony diff fix-login | git apply',
  ],
  'colony comment': ['colony comment fix-login src/login.ts:42 "This can be null"'],
  'colony comments': ['colony comments fix-login', 'colony comments fix-login --delete 2'],
  'colony review': ['colony review fix-login -m "Nearly there"'],
  'colony checkpoint': ['colony checkpoint fix-login --label "Before the rewrite"'],
  'colony commits': ['colony commits fix-login'],
  'colony checkpoints': ['colony checkpoints fix-login'],
  'colony rewind': ['colony rewind fix-login 2', 'colony rewind fix-login 0 --files-only'],
  'colony fork': [
    'colony fork fix-login other-way',
    'colony fork fix-login other-way --from 2 --prompt "Use a cookie"',
  ],
  'colony sync': ['colony sync fix-login', 'colony sync fix-login --resolve'],
  'colony conflicts': ['colony conflicts', 'colony conflicts fix-login'],
  'colony merge': [
    'colony merge fix-login -m "Fix the login redirect"',
    'colony merge api web --resolve # in this order',
  ],
  'colony mend': ['colony mend fix-login'],
  'colony unmerge': ['colony unmerge fix-login'],
  'colony push': [
    'colony push fix-login --pr',
    'colony push fix-login --remote fork --branch login',
  ],

  'colony brood': [
    'colony brood run checkout.toml',
    'colony brood wait checkout',
    'colony brood merge checkout',
  ],
  'colony brood run': [
    'colony brood run checkout.toml',
    'colony brood run - --repo ~/shop < plan.json',
  ],
  'colony brood list': ['colony brood list'],
  'colony brood show': ['colony brood show checkout'],
  'colony brood wait': ['colony brood wait checkout --timeout 3600'],
  'colony brood cancel': ['colony brood cancel checkout'],
  'colony brood merge': ['colony brood merge checkout'],
  'colony brood rm': ['colony brood rm checkout'],
  'colony pick': ['colony pick faster-2'],

  'colony user': ['colony user add ana', 'colony user disable ana'],
  'colony user add': [
    'colony user add ana --max-colonies 5 --monthly-usd 200',
    'colony user add bo --role viewer --password-stdin < password.txt',
  ],
  'colony user list': ['colony user list'],
  'colony user set': [
    'colony user set ana --role admin',
    'colony user set ana --monthly-usd none # no limit',
  ],
  'colony user link': ['colony user link ana'],
  'colony user disable': ['colony user disable ana'],
  'colony user enable': ['colony user enable ana'],
  'colony token': ['colony token create ci --role member', 'colony token list'],
  'colony token create': [
    'colony token create ci --role member --expires 30d',
    'colony token create merger --role colonies:read,merges:write',
  ],
  'colony token list': ['colony token list'],
  'colony token revoke': ['colony token revoke 3f9a2c1d'],
  'colony webhook': ['colony webhook add https://ci.example.com/colony', 'colony webhook list'],
  'colony webhook add': [
    'colony webhook add https://ci.example.com/colony',
    'colony webhook add http://localhost:4000 --events request_opened,request_closed',
  ],
  'colony webhook list': ['colony webhook list'],
  'colony webhook rm': ['colony webhook rm 3f9a2c1d'],
  'colony share': [
    'colony share fix-login --expires 2h',
    'colony share --list',
    'colony share --revoke 3f9a1c07be',
  ],
  'colony audit': ['colony audit', 'colony audit --user ana --limit 20'],

  'colony init': ['colony init', 'colony init --template web-app'],
  'colony validate': ['colony validate', 'colony validate ../shop/colony.toml'],

  'colony setup': ['colony setup', 'colony setup --service'],
  'colony doctor': ['colony doctor'],
  'colony up': ['colony up', 'COLONY_PORT=9000 colony up --foreground'],
  'colony upgrade': ['colony upgrade', 'colony upgrade agent-daemon --yes'],
  'colony down': ['colony down'],
  'colony tui': ['colony tui', 'ssh -t HOST colony'],
  'colony status': ['colony status'],
  'colony dashboard': ['colony dashboard', 'colony dashboard --no-open # only the link'],
  'colony completion': [
    'source <(colony completion bash) # in ~/.bashrc',
    'source <(colony completion zsh) # in ~/.zshrc, after compinit',
    'colony completion fish > ~/.config/fish/completions/colony.fish',
  ],
}
