//! Every file, a report included, is written in a way that keeps the old file's links and rights, and keeps its
//! contents if the writing fails.

use std::{fs, io};

use airsplit_formats::write_atomically;

#[test]
fn a_failed_write_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.ron");
    fs::write(&path, "old").unwrap();

    let failed = write_atomically(&path, |out| {
        out.write_all(&[b'x'; 100_000])?;
        Err(io::Error::other("disk full"))
    });
    let message = failed.unwrap_err().to_string();
    assert!(message.contains("kept.ron") && message.contains("disk full"));
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_hard_link() {
    let folder = tempfile::tempdir().unwrap();
    let [path, link] = ["a.ron", "b.ron"].map(|name| folder.path().join(name));
    fs::write(&path, "old").unwrap();
    fs::hard_link(&path, &link).unwrap();

    for text in ["longer than before", "short"] {
        write_atomically(&path, |out| out.write_all(text.as_bytes())).unwrap();
        let failed = write_atomically(&path, |out| {
            out.write_all(b"half")?;
            Err(io::Error::other("stopped"))
        });
        assert!(failed.is_err());
        assert_eq!(fs::read_to_string(&link).unwrap(), text);
        assert!(airsplit_formats::is_same_file(&path, &link));
    }
}

#[cfg(unix)]
#[test]
fn saving_through_a_symbolic_link_keeps_the_link() {
    let folder = tempfile::tempdir().unwrap();
    let link = folder.path().join("link.ron");
    std::os::unix::fs::symlink("real.ron", &link).unwrap();

    let project = super::awkward_names();
    super::save(&project, &link, Default::default()).unwrap();
    assert!(link.is_symlink());
    assert_eq!(super::reopened(&folder.path().join("real.ron")), project);
}

#[cfg(target_os = "linux")]
#[test]
fn saving_keeps_an_access_list() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};
    const ATTRIBUTE: &str = "system.posix_acl_access";
    const NO_ID: u32 = u32::MAX;

    // The list has its version, and then an entry each for the owner, user 1234, the group, the mask and the others.
    let mut access_list = 2_u32.to_le_bytes().to_vec();
    for (tag, rights, id) in [(1_u16, 6_u16, NO_ID), (2, 6, 1234), (4, 0, NO_ID), (16, 6, NO_ID), (32, 0, NO_ID)] {
        access_list.extend(tag.to_le_bytes());
        access_list.extend(rights.to_le_bytes());
        access_list.extend(id.to_le_bytes());
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    if setxattr(file.path(), ATTRIBUTE, &access_list, XattrFlags::empty()).is_err() {
        eprintln!("skipped: this file system has no access lists");
        return;
    }

    write_atomically(file.path(), |out| out.write_all(b"new")).unwrap();
    assert_eq!(fs::read(file.path()).unwrap(), b"new");
    let mut kept = [0_u8; 100];
    let length = getxattr(file.path(), ATTRIBUTE, &mut kept[..]).unwrap();
    assert_eq!(kept[..length], access_list);
}
