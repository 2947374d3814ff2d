class Form {
  constructor() {
    this.build();
  }
  build() {}
}

export class Login extends Form {
  inputs: string[] = [];
  override build() {
    this.inputs = ["user", "password"];
  }
}

export class Search extends Form {
  hint = "Search";
  override build() {
    this.hint.toUpperCase();
  }
}
