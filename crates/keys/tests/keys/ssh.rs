//! What ssh-keygen and puttygen write.

use keyloupe_keys::Key;

use crate::peers::*;

#[test]
fn every_ssh_form_gives_the_same_key() {
    for kind in ["rsa -b 2048", "ecdsa -b 256", "ecdsa -b 384", "ecdsa -b 521", "ed25519"] {
        let shell = Shell::new();
        let entry =
            open_one(shell.run(&format!("ssh-keygen -q -t {kind} -N '' -C 'report bot' -f id; cat id")), "");
        let Key::Private(key) = entry.key else { panic!("{kind}") };
        assert_eq!(entry.alias.as_deref(), Some("report bot"));
        assert_eq!(key.public_key().to_openssh("report bot").unwrap(), shell.text("cat id.pub"));
        for command in [
            "cat id.pub",
            "ssh-keygen -e -f id.pub",
            "puttygen id -O public -C \"$(printf 'long comment %.0s' {1..12})\"",
            "echo \"# bots\"; echo \"no-pty,command=\\\"echo hi\\\" $(cat id.pub)\"",
            "echo \"example.com $(cat id.pub)\"",
            "cut -d' ' -f2 id.pub",
            "ssh-keygen -q -s id -I bot -n bot id.pub; cat id-cert.pub",
        ] {
            assert_eq!(
                open_one(shell.run(command), "").key.public_key(),
                Some(key.public_key()),
                "{command}"
            );
        }
        shell.write("passphrase", PASSWORD);
        for parameters in
            ["version=2", "passes=2", "kdf=argon2i,passes=2,parallelism=2", "kdf=argon2d,passes=1"]
        {
            let putty =
                |more| shell.run(&format!("puttygen id -o ppk --ppk-param {parameters} {more}; cat ppk"));
            assert!(is_private(&open_one(putty(""), ""), &key), "{kind} {parameters}");
            assert_protects(&putty("-P --new-passphrase passphrase"), &key, parameters);
        }
    }
}

#[test]
fn every_cipher_of_openssh_is_read() {
    let shell = Shell::new();
    let Key::Private(key) = open_one(shell.run("ssh-keygen -q -t ed25519 -N '' -f id; cat id"), "").key
    else {
        panic!("not a private key")
    };
    for cipher in shell.text("ssh -Q cipher").lines() {
        let file =
            shell.run(&format!("cp id copy; ssh-keygen -q -p -N $PW -a 2 -Z {cipher} -f copy >&2; cat copy"));
        assert_protects(&file, &key, cipher);
    }
}

#[test]
fn each_line_of_authorized_keys_is_an_entry() {
    let lines =
        Shell::new().text("for c in a b; do ssh-keygen -q -t ed25519 -N '' -C $c -f $c; cat $c.pub; done");
    let aliases: Vec<_> = open(&lines, "").unwrap().entries.into_iter().filter_map(|it| it.alias).collect();
    assert_eq!(aliases, ["a", "b"]);
    assert_eq!(refusal(&lines[..50], ""), "key.damaged");
}

#[test]
fn dsa_is_named_before_a_password_is_asked_for_and_an_edit_is_noticed() {
    let shell = Shell::new();
    shell.write("passphrase", PASSWORD);
    shell.run("puttygen -q -t dsa -b 1024 --new-passphrase passphrase -o dsa");
    for command in [
        "cat dsa",
        "puttygen dsa -L",
        "puttygen dsa --old-passphrase passphrase -O private-openssh-new -o id; cat id",
    ] {
        assert!(open(shell.run(command), "").unwrap_err().to_string().contains("DSA"), "{command}");
    }
    let putty = shell.text("puttygen -t ed25519 -C one --new-passphrase /dev/null -o ppk; cat ppk");
    assert_eq!(refusal(putty.replace("Comment: one", "Comment: two"), ""), "key.damaged");
}
