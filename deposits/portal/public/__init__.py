"""The pages about membership that need no login: applying for it, and the members' manual."""
